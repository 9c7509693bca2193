// Answers the cases of `eacheck conform set` by asking TypeScript whether one union of error
// types is assignable to another. Its argument is the file that declares those types.

import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import ts from "typescript";

type Node =
  | { variable: string }
  | { label: string; arguments: Node[] }
  | { type: string; arguments: Node[] }
  | { constructor: string; arguments: Node[] };

interface Case {
  ask: "equivalent" | "subeffect";
  left: Node;
  right: Node;
}

const declarations = readFileSync(process.argv[2], "utf8");
const options: ts.CompilerOptions = { strict: true, noLib: true, types: [] };
const host = ts.createCompilerHost(options);

/** `{}`, `{_}` and `_ ∪ _` all stand for the union of their arguments. */
function written(node: Node): string {
  if ("variable" in node) return node.variable;
  const parts = node.arguments.map(written);
  const name = "label" in node ? node.label : "type" in node ? node.type : undefined;
  if (name === undefined) return `(${parts.join(" | ") || "never"})`;
  return parts.length === 0 ? name : `${name}<${parts.join(", ")}>`;
}

function variables(node: Node): string[] {
  return "variable" in node ? [node.variable] : node.arguments.flatMap(variables);
}

/** The two sides are the parameters of a function, and the variables are its type parameters. */
function answer({ ask, left, right }: Case): boolean {
  const generics = new Set(["Unused", ...variables(left), ...variables(right)]);
  const text = `${declarations}
    type Case = <${[...generics].join(", ")}>(left: ${written(left)}, right: ${written(right)}) => void;`;
  const file = ts.createSourceFile("case.ts", text, ts.ScriptTarget.Latest);
  const checker = ts.createProgram(["case.ts"], options, { ...host, getSourceFile: () => file }).getTypeChecker();
  const alias = file.statements.at(-1) as ts.TypeAliasDeclaration;
  const [one, other] = (alias.type as ts.FunctionTypeNode).parameters.map((it) => checker.getTypeAtLocation(it));
  return checker.isTypeAssignableTo(one, other) && (ask === "subeffect" || checker.isTypeAssignableTo(other, one));
}

for await (const line of createInterface({ input: process.stdin })) {
  console.log(answer(JSON.parse(line) as Case) ? "yes" : "no");
}
