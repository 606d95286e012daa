import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import ts from 'typescript';
import { fromRoot } from './helpers.js';

const OPTIONS = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  strict: true,
  types: ['node'],
  skipLibCheck: true,
  noEmit: true,
};

/** Writes a file inside the package, where `avrolve` resolves to the build. */
export function scratchFile(name, content) {
  const path = fromRoot(`.cache/${name}`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export function typeCheck(paths, options) {
  const program = ts.createProgram(paths, { ...OPTIONS, ...options });
  const errors = ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const place = file && `${file.fileName}:${file.getLineAndCharacterOfPosition(start).line + 1}`;
    return `${place}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
  const checker = program.getTypeChecker();
  const hover = (name) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(paths[0])));
    const type = checker.getTypeOfSymbol(exported.find((symbol) => symbol.name === name));
    return checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation);
  };
  return { errors, hover, instantiations: program.getInstantiationCount() };
}
