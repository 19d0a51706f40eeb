// What TypeScript must know of some WGSL: its bindings' layouts, its structs' offsets and its constants.
import type { ExpressionElem } from 'wesl/core';
import { ResourceType, type VariableInfo, WgslReflect } from 'wgsl_reflect/wgsl_reflect.module.js';
import type { Declaration } from './parse-wgsl.ts';

const OPERATORS: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '|': (a, b) => (a | b) >>> 0,
  '<<': (a, b) => (a << b) >>> 0,
};

export interface Reflection {
  /** By name, as a `Part` of src/gpu/link.ts has them. */
  bindings: Map<string, object>;
  /** TypeScript declarations, by the name that each declares. */
  layouts: Map<string, string>;
}

/** `code` must need nothing from elsewhere, and `declarations` are its own. */
export function reflect(code: string, declarations: ReadonlyMap<string, Declaration>): Reflection {
  const reflection = new WgslReflect(code);
  const bindings = new Map<string, object>();
  for (const variable of reflection.getBindGroups().flat()) {
    const { name, group, binding } = variable;
    bindings.set(name, [name, group, binding, layoutOf(variable)]);
  }

  const layouts = new Map<string, string>();
  for (const name of declarations.keys()) {
    const value = constantValue(name, declarations);
    if (!Number.isNaN(value)) layouts.set(name, `const ${name} = ${value};`);
  }
  for (const { name, inUse, members, size } of reflection.structs) {
    // The CPU never fills a stage's inputs and outputs, nor a struct with a bool, which has no size.
    if (!inUse || Number.isNaN(size)) continue;
    if (members.some(({ attributes }) => attributes?.some((a) => a.name === 'builtin'))) continue;
    const fields = members.map((member) => `${member.name} = ${member.offset / 4}`);
    // The package's compiler writes such an enum's numbers in place, so that its names cost an app nothing.
    layouts.set(`${name}Layout`, `const enum ${name}Layout { WORDS = ${size / 4}, ${fields.join(', ')} }`);
  }
  return { bindings, layouts };
}

/** NaN for all but a scalar constant that is made of numbers, other such constants and `OPERATORS`. */
function constantValue(name: string, declarations: ReadonlyMap<string, Declaration>): number {
  const evaluate = (expression: ExpressionElem | undefined): number => {
    switch (expression?.kind) {
      case 'literal':
        return Number(expression.value.replace(expression.value.startsWith('0x') ? /[iu]$/ : /[iufh]$/, ''));
      case 'ref':
        return constantValue(expression.ident.originalName, declarations);
      case 'parenthesized-expression':
        return evaluate(expression.expression);
      case 'unary-expression':
        return expression.operator.value === '-' ? -evaluate(expression.expression) : Number.NaN;
      case 'binary-expression': {
        const [a, b] = [evaluate(expression.left), evaluate(expression.right)];
        return Number.isNaN(a + b)
          ? Number.NaN
          : (OPERATORS[expression.operator.value]?.(a, b) ?? Number.NaN);
      }
      default:
        return Number.NaN;
    }
  };
  const element = declarations.get(name)?.element;
  return evaluate(element?.kind === 'const' ? element.init : undefined);
}

function layoutOf(variable: VariableInfo): object {
  const type = variable.type.name;
  const format =
    'format' in variable.type ? (variable.type.format as { name: string } | null)?.name : undefined;
  const viewDimension = /(2d_array|cube|3d)$/.exec(type)?.[1].replace('_', '-') ?? '2d';
  switch (variable.resourceType) {
    case ResourceType.Uniform:
      return { buffer: { type: 'uniform' } };
    case ResourceType.Storage:
      return { buffer: { type: variable.access === 'read_write' ? 'storage' : 'read-only-storage' } };
    case ResourceType.Sampler:
      return { sampler: { type: type === 'sampler_comparison' ? 'comparison' : 'filtering' } };
    default: {
      const sampleType = type.includes('depth')
        ? 'depth'
        : ({ u32: 'uint', i32: 'sint' }[format ?? ''] ?? 'float');
      return { texture: { sampleType, viewDimension, multisampled: type.includes('multisampled') } };
    }
  }
}
