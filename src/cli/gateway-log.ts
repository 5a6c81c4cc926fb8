export type Log = (line: string) => void;

const MAX_COMPLAINTS = 100;

/** For complaints that a peer can set off at will: each is printed once, and only so many. */
export function onceEach(log: Log): Log {
  const made = new Set<string>();
  return (line) => {
    if (made.has(line) || made.size >= MAX_COMPLAINTS) return;
    made.add(line);
    log(line);
  };
}
