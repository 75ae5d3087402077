// Writes the kernels' signatures and record layouts as TypeScript, from the AssemblyScript that declares them.
// A caller that disagrees with a kernel then fails the type check, and no field's place is written by hand.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type * as ts from 'typescript';
import { ASSEMBLY, kernelModules } from './kernels.mts';
import { filesIn, root, whenChanged } from './sources.mts';

const OUTPUT = join(root, 'worker/kernels/simd/.cache/bindings.ts');
/** As in worker/kernels/simd/records.ts. */
const MOST_FIELDS = 16;
const TYPES: Record<string, string> = {
  i32: 'number',
  u32: 'number',
  isize: 'number',
  f32: 'number',
  u8: 'number',
  f64: 'number',
  bool: 'boolean',
  void: 'void',
};

/** Whatever is not a number is a `usize` or a record, and so an address. */
const typeOf = (node?: ts.TypeNode): string => TYPES[node?.getText() ?? 'void'] ?? 'Address';

type Compiler = typeof ts;

function statementsOf(compiler: Compiler, file: string): readonly ts.Statement[] {
  return compiler.createSourceFile(file, readFileSync(file, 'utf8'), compiler.ScriptTarget.Latest, true)
    .statements;
}

const isExported = (node: ts.FunctionDeclaration | ts.ClassDeclaration): boolean =>
  node.modifiers?.some((modifier) => modifier.getText() === 'export') ?? false;

function kernelsOf(compiler: Compiler, file: string): ts.FunctionDeclaration[] {
  return statementsOf(compiler, file).flatMap((statement) => {
    if (compiler.isFunctionDeclaration(statement)) return isExported(statement) ? [statement] : [];
    if (!compiler.isExportDeclaration(statement) || !statement.moduleSpecifier) return [];
    const clause = statement.exportClause;
    const names = clause && compiler.isNamedExports(clause) && clause.elements.map(({ name }) => name.text);
    const source = join(dirname(file), `${statement.moduleSpecifier.getText().slice(1, -1)}.ts`);
    return kernelsOf(compiler, source).filter(({ name }) => !names || names.includes(name?.text ?? ''));
  });
}

function signatureOf({ name, parameters, type }: ts.FunctionDeclaration): string {
  const list = parameters.map((parameter) => `${parameter.name.getText()}: ${typeOf(parameter.type)}`);
  return `    ${name?.text}(${list.join(', ')}): ${typeOf(type)};`;
}

function recordOf(compiler: Compiler, record: ts.ClassDeclaration): { type: string; layout: string } {
  const name = record.name?.text;
  const all = record.members.filter(compiler.isPropertyDeclaration);
  if (
    all.length > MOST_FIELDS ||
    all.some(({ type }) => /^(bool|v128|[iuf](8|16|64))$/.test(type?.getText() ?? ''))
  )
    throw new Error(`The record ${name} may have ${MOST_FIELDS} fields, of four bytes each.`);
  const fields = all.filter((field) => !field.getText().startsWith('private'));
  const places = fields.map(
    (field) =>
      `{ field: '${field.name.getText()}', offset: ${4 * all.indexOf(field)}, type: '${field.type?.getText()}' }`,
  );
  return {
    type: `  ${name}: { ${fields.map((field) => `${field.name.getText()}: ${typeOf(field.type)}`).join('; ')} };`,
    layout: `  ${name}: [${places.join(', ')}],`,
  };
}

export async function buildBindings(): Promise<void> {
  const sources = filesIn(ASSEMBLY).filter((file) => file.endsWith('.ts'));
  await whenChanged('bindings', sources, async () => {
    const { default: compiler } = await import('typescript');
    const records = sources
      .flatMap((file) => statementsOf(compiler, file).filter(compiler.isClassDeclaration).filter(isExported))
      .map((record) => recordOf(compiler, record));
    const modules = kernelModules().flatMap((name) => [
      `  ${name}: {`,
      ...kernelsOf(compiler, join(root, ASSEMBLY, name, 'index.ts')).map(signatureOf),
      '  };',
    ]);
    const lines = [
      '// Written by scripts/build/bindings.mts.',
      "import type { Address } from '../address';",
      ...['export interface Modules {', ...modules, '}'],
      ...['export interface Records {', ...records.map(({ type }) => type), '}'],
      ...['export const LAYOUTS = {', ...records.map(({ layout }) => layout), '} as const;\n'],
    ];
    mkdirSync(dirname(OUTPUT), { recursive: true });
    writeFileSync(OUTPUT, lines.join('\n'));
  });
}
