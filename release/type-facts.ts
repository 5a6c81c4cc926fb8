// Flattens the types that a module exports into one-line facts, so that a compatible change only ever adds lines.

import ts from "typescript";

/** An object type that is not itself exported is spelled out this many levels deep. */
const MAX_DEPTH = 4;
const HIDDEN = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;

/** `entries` gives the source file of each public module, by a name of its own. */
export function typeFacts(project: string, entries: Record<string, string>): string[] {
  const config = ts.readConfigFile(`${project}/tsconfig.json`, ts.sys.readFile).config;
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, project);
  const files = Object.entries(entries).map(([name, path]) => [name, `${project}/${path}`]);
  const roots = [...files.map(([, path]) => path), ...fileNames.filter((name) => name.endsWith(".d.ts"))];
  const program = ts.createProgram(roots, options);
  const checker = program.getTypeChecker();
  const facts = new Set<string>();

  const exported = files.flatMap(([entry, path]) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)!)!).map((alias) => ({
      path: `${entry} ${alias.name}`,
      symbol: alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias,
    })),
  );
  const isOurs = (symbol?: ts.Symbol) =>
    symbol?.declarations?.some((node) => !node.getSourceFile().fileName.includes("node_modules"));
  const isPublic = (symbol: ts.Symbol) =>
    isOurs(symbol) &&
    !symbol.name.startsWith("#") &&
    !(ts.getCombinedModifierFlags(symbol.declarations![0]) & HIDDEN) &&
    symbol.name !== "prototype";

  /** `given` is true of a value that the user's program supplies, which may therefore gain no required member. */
  function describe(path: string, type: ts.Type, depth: number, given: boolean): void {
    if (type.isUnion()) return type.types.forEach((member) => describe(path, member, depth, given));
    if (!(type.flags & ts.TypeFlags.Object) && !type.isIntersection()) {
      return void facts.add(`${path}: ${checker.typeToString(type)}`);
    }
    const { symbol } = type;
    if (symbol?.flags & ts.SymbolFlags.Class && isOurs(symbol) && depth > 0) return void facts.add(`${path}: object`);
    if (checker.isTupleType(type) || (symbol && !isOurs(symbol) && !(symbol.flags & ts.SymbolFlags.TypeLiteral))) {
      facts.add(`${path}: ${symbol?.name ?? "tuple"}`);
      const held = (type as ts.TypeReference).target ? checker.getTypeArguments(type as ts.TypeReference) : [];
      const isContainer = !symbol || /^(Readonly)?(Array|Promise|Map|Set)$/.test(symbol.name);
      return held.forEach((inner, at) => isContainer && describe(`${path}<${at}>`, inner, depth, given));
    }
    if (depth > MAX_DEPTH) return;
    const members = type.getProperties().filter(isPublic);
    const required = members.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional)).map(({ name }) => name);
    if (given && members.length > 0) facts.add(`${path} needs only {${required.sort().join(", ")}}`);
    const named = exported.find((other) => other.symbol === (type.aliasSymbol ?? symbol));
    if (named && depth > 0) return void facts.add(`${path}: ${named.symbol.name}`);
    for (const member of members) describe(`${path}.${member.name}`, checker.getTypeOfSymbol(member), depth + 1, given);
    for (const call of type.getCallSignatures()) describeCall(path, call, depth, given);
    for (const call of type.getConstructSignatures()) describeCall(`${path} new`, call, depth, given);
  }

  /** To a caller, `...values: [number, string]` is two parameters. */
  function spelledOut(parameter: ts.Symbol): { type: ts.Type; isOptional: boolean }[] {
    const declaration = parameter.valueDeclaration as ts.ParameterDeclaration | undefined;
    const type = checker.getTypeOfSymbol(parameter);
    if (!declaration?.dotDotDotToken || !checker.isTupleType(type)) {
      return [{ type, isOptional: !!declaration && checker.isOptionalParameter(declaration) }];
    }
    const tuple = type as ts.TupleTypeReference;
    return checker.getTypeArguments(tuple).map((type, at) => ({ type, isOptional: at >= tuple.target.minLength }));
  }

  function describeCall(path: string, call: ts.Signature, depth: number, given: boolean): void {
    const parameters = call.parameters.flatMap(spelledOut);
    parameters.forEach(({ type, isOptional }, at) => {
      if (isOptional) facts.add(`${path} can take ${at} arguments`);
      describe(`${path}(${at})`, type, depth + 1, !given);
    });
    facts.add(`${path} can take ${parameters.length} arguments`);
    describe(`${path}()`, call.getReturnType(), depth + 1, given);
  }

  for (const { path, symbol } of exported) {
    facts.add(path);
    if (symbol.flags & ts.SymbolFlags.Value) describe(path, checker.getTypeOfSymbol(symbol), 0, false);
    if (symbol.flags & ts.SymbolFlags.Type) describe(path, checker.getDeclaredTypeOfSymbol(symbol), 0, false);
  }
  return [...facts].sort();
}

export const PUBLIC_MODULES = {
  main: "src/index.ts",
  headless: "src/headless.ts",
  sinclair: "src/sinclair/index.ts",
  "embed.js": "src/ui/embed.ts",
  "plug-in.js": "src/ui/plug-in.ts",
  element: "src/ui/station/econet-station.ts",
};
