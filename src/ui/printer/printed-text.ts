// What the Epson-style printer of the time would have put on paper, as plain text.

const Code = {
  backspace: 8,
  tab: 9,
  lineFeed: 10,
  formFeed: 12,
  return: 13,
  escape: 27,
  pound: 96,
  delete: 127,
} as const;
/** The ESC/P commands that take one, two or three bytes. Any other takes none, or is one of the kinds below. */
const COMMANDS_BY_ARGUMENTS = [" !%+-/3AIJNQRSUWaijklmpqrstwx\x19", "$?\\ef", ":"];
const TAB_LISTS = "BDb";
const BIT_IMAGES = "KLYZ";

/** Where the text resumes after the escape sequence whose command letter is at `at`. */
function afterCommand(bytes: Uint8Array, at: number): number {
  const command = String.fromCharCode(bytes[at]);
  const afterImage = (countAt: number, columnBytes = 1): number =>
    countAt + 2 + columnBytes * ((bytes[countAt] ?? 0) + 256 * (bytes[countAt + 1] ?? 0));
  if (BIT_IMAGES.includes(command)) return afterImage(at + 1);
  if (command === "*") return afterImage(at + 2);
  if (command === "^") return afterImage(at + 2, 2);
  // The page length is in lines, or after a zero in inches.
  if (command === "C") return at + (bytes[at + 1] === 0 ? 3 : 2);
  if (TAB_LISTS.includes(command)) return bytes.indexOf(0, at + (command === "b" ? 2 : 1)) + 1 || bytes.length;
  return at + 2 + COMMANDS_BY_ARGUMENTS.findIndex((commands) => commands.includes(command));
}

/** Lines end with `\n` and pages with `\f`. Styles and graphics are left out, and teletext codes are spaces. */
export function printedText(bytes: Uint8Array): string {
  const text: string[] = [];
  for (let at = 0; at < bytes.length;) {
    const byte = bytes[at++];
    if (byte === Code.escape) at = afterCommand(bytes, at);
    else if (byte === Code.return || byte === Code.lineFeed) {
      // A Model B ends a line with CR, a Master with LF CR, and a program may send CR LF.
      if (bytes[at] === Code.return + Code.lineFeed - byte) at++;
      text.push("\n");
    } else if (byte === Code.delete || byte === Code.backspace) {
      if (!["\n", "\f"].includes(text.at(-1) ?? "")) text.pop();
    } else if (byte === Code.pound) text.push("£");
    else if (byte > Code.delete) text.push(" ");
    else if (byte >= 0x20 || byte === Code.tab || byte === Code.formFeed) text.push(String.fromCharCode(byte));
  }
  return text.join("");
}
