/** One line that is rewritten on a terminal, and a line now and then in a log. */
export class Progress {
  private shownAt = Date.now();
  private onScreen = false;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  show(text: () => string): void {
    const { isTTY } = this.stream;
    if (Date.now() - this.shownAt < (isTTY ? 100 : 5000)) return;
    this.clear();
    this.stream.write(isTTY ? text() : `${text()}\n`);
    this.onScreen = isTTY;
    this.shownAt = Date.now();
  }

  clear(): void {
    if (this.onScreen) this.stream.write('\r\x1b[K');
    this.onScreen = false;
  }
}

export const count = (number: number): string => number.toLocaleString('en');
