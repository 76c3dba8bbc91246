import { z } from 'zod';

const component = z.object({
  '/': z.string().default('*'),
  '?': z.unknown().optional(),
  '#': z.unknown().optional(),
  exclude: z.boolean().default(false),
});
const detail = z.object({
  paths: z.array(z.string()).default([]),
  components: z.array(component).optional(),
});
const appleFile = z.object({
  applinks: z.object({
    details: z.union([
      z.array(detail),
      z.record(z.string(), detail).transform((byApp) => Object.values(byApp)),
    ]),
  }),
});

interface Rule {
  pattern: string;
  exclude: boolean;
}

/** The pages that an `apple-app-site-association` file gives to some app. */
export function capturedPages(file: unknown, pages: string[]): string[] {
  const apps = (appleFile.safeParse(file).data?.applinks.details ?? []).map(rulesOf);
  return pages.filter((page) =>
    apps.some((rules) => rules.find(({ pattern }) => matches(pattern, page))?.exclude === false),
  );
}

/** The first rule to match decides, and `components` replaces `paths`. */
function rulesOf({ paths, components }: z.output<typeof detail>): Rule[] {
  if (!components) {
    return paths.map((path) => ({
      pattern: path.replace(/^NOT +/, ''),
      exclude: path.startsWith('NOT '),
    }));
  }
  // A rule that also asks for a query or a fragment is about links of the app's own.
  return components
    .filter((rule) => rule['?'] === undefined && rule['#'] === undefined)
    .map((rule) => ({ pattern: rule['/'], exclude: rule.exclude }));
}

/** `*` and `?` as Apple reads them. Not a regular expression, which many stars would stall. */
function matches(pattern: string, path: string): boolean {
  let ends = [0];
  for (const sign of pattern) {
    const [first] = ends;
    if (first === undefined) return false;
    ends =
      sign === '*'
        ? Array.from({ length: path.length - first + 1 }, (_, more) => first + more)
        : ends
            .filter((at) => at < path.length && (sign === '?' || path[at] === sign))
            .map((at) => at + 1);
  }
  return ends.includes(path.length);
}
