import { expect, test } from "vitest";
import { Project } from "./support/project.js";

const TYPES =
  "interface User { id: number; greet(): void }\ninterface Admin extends User { role: string; since: number }\n";

test.each([
  [
    "export const a = (user?: User) => user as User;",
    "`user` is cast to `User`, but it may be `undefined`. Not fixed: the value has a type of its own at main.ts:3. Handle that case first.",
  ],
  [
    "export const a = (id: User | string) => id as User;",
    "`id` is cast to `User`, but it may be another member of its union. Not fixed: the value has a type of its own at main.ts:3. Test its tag, its `typeof` or its class first.",
  ],
  [
    "export function a(user: User) {\n  return user as Admin;\n}",
    "`user` is cast to `Admin`, but its type has no `role` and `since`. Not fixed: the value has a type of its own at main.ts:3. Test it with `instanceof` or a guard, or correct that type.",
  ],
  [
    "export const a = {} as User;",
    "`{}` is cast to `User`, but its type has no `greet` and `id`. Not fixed: the value is built here at main.ts:3. Make it fit the type, and use an annotation in place of the cast.",
  ],
  [
    "export const a = (users: User[]) => users as Admin[];",
    "`users` is cast to `Admin[]`, but its type allows other values. Not fixed: the value has a type of its own at main.ts:3. Test it with a guard, or correct that type.",
  ],
  [
    "export const a = (user: User) => user as any;",
    "`as any` turns off type checking for `user`. Not fixed: no type to check it against at main.ts:3. Use `unknown` and narrow it, or correct the types.",
  ],
])("%s says why it has no fix, and what to do", async (code, message) => {
  const { messages } = await new Project({ "main.ts": TYPES + code }).lint({ "no-unvalidated-cast": undefined });
  expect(messages).toMatchObject([{ message }]);
});
