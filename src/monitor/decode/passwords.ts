/** The same for any password, so that its length is hidden too. */
const MASK = "******";

/** `I AM` abbreviated or misspelt, which reaches the server all the same. `I.` alone is `INFO`. */
const I_AM = /I\s*AM\.?|I\s+A?\.|I\s+[A-Z]{1,2}(?=\s)/.source;
const OTHER_SERVERS = /LOGO?N|LOGIN|LOGO?\.|NEWUSER|SETPASS/.source;
const STATION_OR_DISC = /(?:\d{1,3}\.)?\d{1,3}|:\S+/.source;
const USER = /"[^"\s]*"|[^\s":|]*/.source;
const LOGON = new RegExp(
  `^([\\s*]*(?:${I_AM}|${OTHER_SERVERS})\\s*(?:(?:${STATION_OR_DISC})\\s+)?(?:${USER}))(.*)$`,
  "i",
);
/** `PASS old new`, down to `P.` */
const CHANGE = /^([\s*]*(?:PASS(?:WORD)?(?![A-Z])\.?|P(?:AS?)?\.))(.*)$/i;

/** A command line with any passwords in it hidden. */
export function maskPasswords(line: string): string {
  const [, open, secret] = LOGON.exec(line) ?? CHANGE.exec(line) ?? [];
  return secret?.trim() ? `${open.trimEnd()} ${MASK}` : line;
}
