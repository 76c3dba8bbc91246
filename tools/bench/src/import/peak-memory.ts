/** With this environment, a Node process prints its peak resident memory as it exits. */
export const REPORT_PEAK = {
  NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(
    'process.on("exit", () => console.log("peak_kib=" + process.resourceUsage().maxRSS));',
  )}`,
};

export function peakMebibytes(output: string): number {
  const kibibytes = /^peak_kib=(\d+)$/m.exec(output)?.[1];
  if (!kibibytes) throw new Error(`The process did not report its memory:\n${output.slice(-2000)}`);
  return Math.round(Number(kibibytes) / 1024);
}
