import { existsSync, readFileSync } from 'node:fs';

const page = readFileSync('docs/security.md', 'utf8');

it('names a spec for everything that it says is met', () => {
  const [, table] = /^## What is met\n([^]*?)^## /m.exec(page);
  const rows = table.split('\n').filter((line) => /^\| \d/.test(line));
  expect(rows).not.toEqual([]);
  expect(rows.filter((row) => !/\]\(\.\.\/\S+\.spec\.ts\)/.test(row))).toEqual([]);
});

it('links only to files and headings that exist', () => {
  const links = [...page.matchAll(/\]\(([^#)]+)(?:#([^)]+))?\)/g)];
  const anchorsIn = (file) =>
    readFileSync(file, 'utf8')
      .match(/(?<=^#+ ).+/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = links.filter(
    ([, file, anchor]) =>
      !existsSync(`docs/${file}`) || (anchor && !anchorsIn(`docs/${file}`).includes(anchor)),
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
