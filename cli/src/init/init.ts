import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UsageError } from '../errors.ts';
import { DASHBOARD_CONFIG, GENERATED_FOLDERS, planInit, type InitPlan } from './plan.ts';

/** Carries out the plan, and gives a line for each thing that changed. */
export function applyPlan(project: string, plan: InitPlan, dryRun = false): string[] {
  const changes = new Map<string, string>();
  const record = (path: string) => {
    const item = GENERATED_FOLDERS.find((folder) => path.startsWith(`${folder}/`)) ?? path;
    if (changes.has(item)) return;
    changes.set(item, `${existsSync(resolve(project, item)) ? 'update' : 'create'}  ${item}`);
  };

  for (const [path, content] of plan.files) {
    const file = resolve(project, path);
    if (existsSync(file) && readFileSync(file).equals(Buffer.from(content))) continue;
    record(path);
    if (dryRun) continue;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
  }
  for (const path of plan.obsolete) {
    record(path);
    if (!dryRun) rmSync(resolve(project, path));
  }
  return [...changes.values()];
}

function nextSteps({ hostsApart }: InitPlan): string {
  const ownSite = `
This project hosts a site already, so the dashboard gets one of its own:
  firebase hosting:sites:create SITE
  firebase target:apply hosting slotlock SITE
  firebase deploy --config ${DASHBOARD_CONFIG}
`;
  return `
Try it on this machine:  npx slotlock dev
Deploy it:               firebase deploy --project PROJECT
Make the first admin:    npx slotlock set-role EMAIL admin --project PROJECT
${hostsApart ? ownSite : ''}`;
}

/** Adds Slotlock to the Firebase project in `folder`, or brings it up to this version. */
export function runInit(folder: string, { dryRun = false }: { dryRun?: boolean }): void {
  const project = resolve(folder);
  if (existsSync(project) && !statSync(project).isDirectory()) {
    throw new UsageError(`${folder} is a file. Give the folder that holds firebase.json.`);
  }
  const plan = planInit(project);
  const changes = applyPlan(project, plan, dryRun);

  console.log(changes.length > 0 ? changes.join('\n') : 'Slotlock is up to date here.');
  console.log(dryRun ? '\nThis was a dry run: nothing was written.' : nextSteps(plan));
  for (const warning of plan.warnings) console.warn(`Warning: ${warning}`);
}
