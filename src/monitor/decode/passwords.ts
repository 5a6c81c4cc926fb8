/** The same for any password, so that its length is hidden too. */
const MASK = "******";

/**
 * `I AM` in every abbreviation, its misspellings (which reach the server all the same), and other servers' words for
 * it; then any station or disc, and the user. `I.` alone is `INFO`.
 */
const LOGON =
  /^([\s*]*(?:I\s*AM\.?|I\s+A?\.|LOGO?N|LOGIN|LOGO?\.|NEWUSER|SETPASS)\s*(?:(?:[\d.]+|:\S+)\s+)?"?[^\s":|]*"?)(.*)$/i;
/** `PASS old new`, down to `P.` */
const CHANGE = /^([\s*]*(?:PASS(?:WORD)?(?![A-Z])\.?|P(?:AS?)?\.))(.*)$/i;

/** A command line with any passwords in it hidden. */
export function maskPasswords(line: string): string {
  const [, open, secret] = LOGON.exec(line) ?? CHANGE.exec(line) ?? [];
  return secret?.trim() ? `${open.trimEnd()} ${MASK}` : line;
}
