/** This file lies directly in `src/`, as the bundle does in `dist/`. */
export const PACKAGE_ROOT: URL = new URL("../", import.meta.url);
