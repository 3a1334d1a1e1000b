/**
 * Runs work that asks the compiler something. The compiler can overflow its stack or trip over an assertion on code
 * that `tsc` accepts, and then `otherwise` gives the result. Any other error is ours, and is thrown on.
 */
export function unlessCompilerFails<Result>(work: () => Result, otherwise: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!isCompilerFailure(error)) throw error;
    return otherwise();
  }
}

/** The findings of each item. One that the compiler fails on gives none. */
export function findInEach<Item, Found>(items: readonly Item[], find: (item: Item) => readonly Found[]): Found[] {
  return items.flatMap((item) =>
    unlessCompilerFails(
      () => find(item),
      () => [],
    ),
  );
}

function isCompilerFailure(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  const thrower = /^\s+at .*:\d+/m.exec(error.stack ?? "")?.[0] ?? "";
  return /call stack size|^Debug Failure/.test(error.message) || /[\\/]lib[\\/]typescript\.js:/.test(thrower);
}
