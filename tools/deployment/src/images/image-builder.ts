import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { run } from '../run';
import { allowedPaths, type Instruction, instructionsOf } from './dockerfile';

/** A stage of a build. Its files are under `root`, less those of the base image. */
export interface Image {
  from: string;
  root: string;
  workdir: string;
  args: Record<string, string>;
  env: Record<string, string>;
  user: string;
  ports: number[];
  command: string[];
}

/**
 * Carries out a Dockerfile in folders, with this machine's Node in place of the base image.
 * The steps before its first ARG are the same for every image, so they run once, as with a cache.
 */
export class ImageBuilder {
  private readonly steps = instructionsOf(readFileSync('docker/Dockerfile', 'utf8'));
  private readonly context = allowedPaths(readFileSync('.dockerignore', 'utf8'));
  private readonly named = new Map<string, Image>();
  private shared?: Image;
  private stages = 0;

  constructor(private readonly folder: string) {}

  /** One at a time. */
  async build(args: Record<string, string>): Promise<Image> {
    const firstArg = this.steps.findIndex(({ name }) => name === 'ARG');
    const shared = (this.shared ??= await this.runAll(this.steps.slice(0, firstArg), {}));
    const before = new Set(entriesOf(shared));
    const image = await this.runAll(this.steps.slice(firstArg), args, shared);
    // Cheaper than a copy of node_modules for each image, and none sees another's output.
    for (const path of entriesOf(shared)) if (!before.has(path)) rmSync(path, { recursive: true });
    return image;
  }

  private async runAll(steps: Instruction[], args: Image['args'], start?: Image): Promise<Image> {
    let stage = start;
    for (const step of steps) {
      if (step.name === 'FROM') stage = this.newStage(step.words);
      else if (stage) await this.apply(stage, step, args);
    }
    if (!stage) throw new Error('The Dockerfile has no FROM.');
    return stage;
  }

  private newStage(words: string): Image {
    const [from = '', name] = words.split(' AS ');
    const root = join(this.folder, `stage-${this.stages++}`);
    const stage = {
      from,
      root,
      workdir: '/',
      args: {},
      env: {},
      user: '0:0',
      ports: [],
      command: [],
    };
    if (name) this.named.set(name, stage);
    return stage;
  }

  private async apply(stage: Image, step: Instruction, args: Image['args']): Promise<void> {
    const words = step.words.replace(/\$\{(\w+)\}/g, (_, name: string) => stage.args[name] ?? '');
    const list = words.split(' ');
    switch (step.name) {
      case 'ARG':
        stage.args[words] = args[words] ?? '';
        break;
      case 'WORKDIR':
        stage.workdir = posix.resolve(stage.workdir, words);
        mkdirSync(workdirOf(stage), { recursive: true });
        break;
      case 'COPY':
        this.copy(stage, list);
        break;
      case 'RUN':
        if (/[\s=]\//.test(words)) throw new Error(`RUN ${words} would leave the stage's folder.`);
        await run(['sh', '-c', words], { cwd: workdirOf(stage), env: stage.env });
        break;
      case 'ENV':
        Object.assign(stage.env, Object.fromEntries(list.map((pair) => pair.split('='))));
        break;
      case 'USER':
        stage.user = words;
        break;
      case 'EXPOSE':
        stage.ports = list.map(Number);
        break;
      case 'CMD':
        stage.command = JSON.parse(words) as string[];
        break;
      default:
        throw new Error(`${step.name} is not an instruction that this builder knows.`);
    }
  }

  private copy(stage: Image, words: string[]): void {
    const from = this.named.get(words[0]?.replace('--from=', '') ?? '');
    const target = join(stage.root, posix.resolve(stage.workdir, words.at(-1) ?? ''));
    for (const path of words.slice(from ? 1 : 0, -1)) {
      if (!from && !this.context.some((allowed) => `${path}/`.startsWith(`${allowed}/`))) {
        throw new Error(`.dockerignore keeps ${path} out of the build.`);
      }
      const source = from ? join(from.root, path) : path;
      const intoFolder = statSync(source).isFile() && words.at(-1)?.endsWith('/');
      cpSync(source, intoFolder ? join(target, basename(path)) : target, { recursive: true });
    }
  }
}

export const workdirOf = (image: Image): string => join(image.root, image.workdir);

const entriesOf = (stage: Image): string[] =>
  readdirSync(workdirOf(stage)).map((name) => join(workdirOf(stage), name));
