import { Argument, Command } from 'commander';
import { addExchangeCommands, withTarget } from './exchange/commands.ts';
import { readManifest } from './paths.ts';

/** Each command loads its own code, so that none pays for the others. */
export function createProgram(): Command {
  const program = new Command('slotlock')
    .description('A booking backend for Firebase')
    .version(readManifest().version)
    .showHelpAfterError('(add --help for usage)');

  program
    .command('dev')
    .description('run Firestore, Auth, the functions and the dashboard on this machine')
    .addHelpText(
      'after',
      `
Environment:
  SLOTLOCK_DATA_DIR        where data and sign-ins are kept (default .slotlock)
  SLOTLOCK_PORT_OFFSET     added to the ports 8080, 9099, 5001 and 5173
  FIRESTORE_EMULATOR_HOST  a Firestore emulator to use in place of the embedded one`,
    )
    .action(async () => (await import('./dev/dev.ts')).runDev());

  program
    .command('init')
    .description('add Slotlock to a new or existing Firebase project, or upgrade it there')
    .argument('[folder]', 'the folder of firebase.json', '.')
    .option('--dry-run', 'say what would change, and write nothing')
    .action(async (folder, options) => (await import('./init/init.ts')).runInit(folder, options));

  withTarget(program.command('set-role'))
    .description("set a user's role; this is how the first admin is made")
    .argument('<user>', 'an email address or a uid')
    .addArgument(new Argument('<role>').choices(['admin', 'staff', 'customer']))
    .action(async (user, role, flags) =>
      (await import('./set-role.ts')).setRole(user, role, flags),
    );

  addExchangeCommands(program);
  return program;
}
