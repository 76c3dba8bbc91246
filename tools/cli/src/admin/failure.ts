/** What scripts may rely on. Commander also exits with 1, for a wrong option. */
export const EXIT = { failed: 1, notFound: 2, unreachable: 3 } as const;

/** An error that is the whole story: its message is printed, and nothing else. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT.failed,
  ) {
    super(message);
  }
}
