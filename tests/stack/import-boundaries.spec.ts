import { packagePath } from '@slotlock/cli/paths';
import { expect } from 'chai';
import { ESLint } from 'eslint';

describe('the import boundaries', () => {
  async function isAllowed(folder, specifier) {
    const eslint = new ESLint({ cwd: packagePath() });
    const filePath = packagePath(folder, 'example.ts');
    const [{ messages }] = await eslint.lintText(`import '${specifier}';`, { filePath });
    return messages.length === 0;
  }

  for (const [folder, allowed, refused] of [
    ['core/src', 'luxon', 'firebase-admin/firestore'],
    ['functions/src', '@slotlock/core', '@slotlock/emulator'],
    ['functions/src', './service.ts', '../../cli/src/paths.ts'],
    ['emulator/src/service', '../rules/index.ts', '@slotlock/core'],
    ['client-sdk/src', '@slotlock/core/direct', 'node:crypto'],
    ['dashboard/src', '@slotlock/client', '@slotlock/core'],
  ]) {
    it(`lets ${folder} import ${allowed}, and not ${refused}`, async () => {
      expect(await isAllowed(folder, allowed)).to.equal(true);
      expect(await isAllowed(folder, refused)).to.equal(false);
    });
  }
});
