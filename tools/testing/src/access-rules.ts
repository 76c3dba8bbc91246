interface Route {
  method: string;
  path: string;
  access: string | { role: string };
}

/** A service's routes, as sorted lines of `RULE METHOD PATH`. */
export function declaredRules(routes: Route[]): string[] {
  return routes
    .map(({ method, path, access }) =>
      [typeof access === 'object' ? access.role : access, method, path].join(' '),
    )
    .sort();
}

/** The same lines from a table for each rule, whose rows are like `GET,POST /one /other`. */
export function listedRules(tables: Record<string, string>): string[] {
  return Object.entries(tables)
    .flatMap(([rule, table]) =>
      table
        .trim()
        .split('\n')
        .flatMap((line) => {
          const [methods = '', ...paths] = line.trim().split(/ +/);
          return methods
            .split(',')
            .flatMap((method) => paths.map((path) => `${rule} ${method} ${path}`));
        }),
    )
    .sort();
}
