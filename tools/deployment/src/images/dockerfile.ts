export interface Instruction {
  name: string;
  words: string;
}

export function instructionsOf(dockerfile: string): Instruction[] {
  return dockerfile
    .split('\n')
    .filter((line) => line.trim() !== '' && !line.startsWith('#'))
    .map((line) => {
      const [name = '', ...words] = line.split(' ');
      return { name, words: words.join(' ') };
    });
}

/** The paths that a .dockerignore of the form `*`, `!path`, `!path` lets into the build. */
export function allowedPaths(dockerignore: string): string[] {
  const [first, ...rest] = dockerignore.split('\n').filter((line) => /^[^#]/.test(line));
  if (first !== '*' || !rest.every((line) => /^![\w./-]+$/.test(line))) {
    throw new Error('.dockerignore must be `*` followed by plain `!path` lines.');
  }
  return rest.map((line) => line.slice(1));
}
