import { Command } from 'commander';
import { Failure } from '../admin/failure';
import { initialise } from './initialise';

export function initCommand(): Command {
  return new Command('init')
    .description('Write postern.yaml and fresh secrets. Run again, it adds only what is missing.')
    .argument('[folder]', 'where to write them (default: here)')
    .option('--dir <folder>', 'the same, as an option')
    .action((folder: string | undefined, { dir }: { dir?: string }) => {
      if (folder && dir) throw new Failure('Give the folder once.');
      console.log(initialise(folder ?? dir ?? '.').join('\n'));
    });
}
