import { UsageError } from './errors.ts';
import { createProgram } from './program.ts';

try {
  await createProgram().parseAsync();
} catch (error) {
  console.error(error instanceof UsageError ? error.message : error);
  process.exit(1);
}
