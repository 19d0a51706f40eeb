// Finds and installs programs on this machine.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The file that an environment variable names, if it is set. */
export function pathSetting(name: string): string | undefined {
  const path = process.env[name] || undefined;
  if (path && !existsSync(path)) {
    throw new Error(`${name} is "${path}", but there is no such file. Correct it, or unset it.`);
  }
  return path;
}

/** Where on PATH these commands are, in their order. */
export function onPath(commands: string[]): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return commands.flatMap((command) => folders.map((folder) => join(folder, command))).filter(existsSync);
}

/** Output goes to stderr, since a task's stdout may be JSON. */
export function succeeds(command: string, ...args: string[]): boolean {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  return spawnSync(command, args, { stdio: ['ignore', 2, 2], env }).status === 0;
}

/** Does nothing but as root, where there is apt. The caller looks for what it wanted afterwards. */
export function installDebianPackages(...names: string[]): void {
  if (process.getuid?.() === 0 && succeeds('apt-get', 'update', '-qq')) {
    succeeds('apt-get', 'install', '-y', '-qq', '--no-install-recommends', ...names);
  }
}
