declare module "jsbeeb/src/basic-tokenise.js" {
  export function create(): Promise<{ tokenise(text: string): string }>;
}
