// Writes the API report, which shows a change to the API in review, and the reference, from the doc comments.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Api, type Declaration, formatDeclarations, withoutComments } from './api-declarations.ts';
import { buildPackage } from './package.ts';
import { ROOT } from './paths.ts';

type Apis = Record<string, Api>;

const MEMBER = /^( {4}\/\*\*(?:(?!\*\/)[\s\S])*\*\/\n)?( {4}[^ /].*(?:\n(?: {5}| {4}\}).*)*)/gm;
const GROUPS = {
  Functions: /^declare function/,
  Classes: /^declare (abstract )?class/,
  Constants: /^declare const/,
};

function prose(comment: string): string {
  return comment
    .replace(/\/\*\*|\*\/|^ *\*/gm, '')
    .replace(/\s+/g, ' ')
    .trim();
}

/** A getter and its setter become one property. */
function membersOf({ code }: Declaration): string[] {
  return [...code.matchAll(MEMBER)].flatMap(([, comment = '', text]) => {
    const member = withoutComments(text).replace(/\s+/g, ' ').trim().replace(/;$/, '');
    if (member === '#private' || member.startsWith('set ')) return [];
    const signature = member.replace(/^get (\w+)\(\)/, (_, name) =>
      code.includes(`set ${name}(`) ? name : `readonly ${name}`,
    );
    const cells = [`\`${signature}\``, prose(comment)].map((cell) => cell.replaceAll('|', '\\|'));
    return [`| ${cells.join(' | ')} |`];
  });
}

function formatEntry(declaration: Declaration): string {
  const code = declaration.code.replace(/^declare /gm, '');
  const hasMembers = /^(abstract class|class|interface) /.test(code);
  const members = hasMembers ? membersOf(declaration) : [];
  return [
    `#### ${declaration.name}`,
    prose(declaration.comment),
    `\`\`\`typescript\n${hasMembers ? code.split(/ \{\n/)[0] : code}\n\`\`\``,
    members.length > 0 && ['| Member | Notes |', '| --- | --- |', ...members].join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function formatEntryPoint(name: string, { declarations, exports }: Api): string[] {
  const groupOf = ({ name, code }: Declaration): string =>
    exports.has(name)
      ? (Object.entries(GROUPS).find(([, pattern]) => pattern.test(code))?.[0] ?? 'Types')
      : 'Named above, but not exported';
  const sections = [...Object.keys(GROUPS), 'Types', 'Named above, but not exported'].flatMap((title) => {
    const group = declarations.filter((each) => groupOf(each) === title);
    const links = group.map(({ name }) => `[${name}](#${name.toLowerCase()})`).join(' · ');
    return group.length > 0 ? [`### ${title}`, links, ...group.map(formatEntry)] : [];
  });
  return [`## ${name}`, ...sections];
}

/** The text of each generated file, by its path. */
export function describeApi(apis: Apis): Record<string, string> {
  const entries = Object.entries(apis);
  const reference = [
    '# API reference',
    '`npm run api` writes this page from the doc comments in `src/`. Units are metres, radians and seconds, and colours are linear.',
    ...entries.flatMap(([name, api]) => formatEntryPoint(name, api)),
  ];
  const report = [
    '# API report',
    'All that users can name or reach. `npm run api` writes it, and a test fails while it is out of date. A line that goes or changes here can break an app.',
    ...entries.map(
      ([name, api]) => `## ${name}\n\n\`\`\`ts\n${withoutComments(formatDeclarations(api))}\`\`\``,
    ),
  ];
  return { 'docs/api.md': `${reference.join('\n\n')}\n`, 'api-report.md': `${report.join('\n\n')}\n` };
}

export async function writeApi(): Promise<void> {
  for (const [path, text] of Object.entries(describeApi(await buildPackage())))
    writeFileSync(join(ROOT, path), text);
}
