import { APP_NAMES, addedBytes } from './sizes.ts';

for (const app of APP_NAMES) {
  const kilobytes = (await addedBytes(app, process.cwd())) / 1000;
  console.log(`${kilobytes.toFixed(1).padStart(6)} kB  ${app}`);
}
