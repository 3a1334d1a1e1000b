/** The command can't do its work, for a reason that the user can mend. It has written nothing. */
export class Failure extends Error {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
