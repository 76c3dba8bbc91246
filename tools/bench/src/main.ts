// npm run bench [-- ARGUMENTS], or node dist/bench/main.js from the workspace root to skip the build.
import { Command } from 'commander';
import { compareCommand } from './compare/compare.command';
import { benchImport } from './import/import.bench';
import { scaleCommand } from './scale/scale.command';

await new Command('bench')
  .addCommand(compareCommand, { isDefault: true })
  .addCommand(scaleCommand)
  .addCommand(
    new Command('import')
      .description('Time the import of users')
      .argument('[sizes...]', 'numbers of users')
      .action((sizes: string[]) => benchImport(sizes)),
  )
  .parseAsync();
