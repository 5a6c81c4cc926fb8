declare module "*.asm" {
  const program: import("../program-file.ts").Z80Program;
  export default program;
}
