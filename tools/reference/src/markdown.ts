export const code = (text: string): string => `\`${text}\``;

export function page(title: string, ...blocks: string[]): string {
  const notice = '<!-- Written by `npm run generate`. To change it, change the code. -->';
  return [`# ${title}`, notice, ...blocks].join('\n\n');
}

export function table(headings: string[], rows: string[][]): string {
  return [headings, headings.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`)
    .join('\n');
}
