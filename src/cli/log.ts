export type Log = (line: string) => void;

const MAX_COMPLAINTS = 100;

/** All that the command prints goes through this, so that no name from a file or a peer can give the terminal orders. */
export function printingTo(stream: NodeJS.WritableStream): Log {
  // A terminal that has been closed, or a pipe whose reader has gone, must not stop the server.
  stream.on("error", () => {});
  return (line) => void stream.write(`${line.replace(/(?!\n)[\p{Cc}\p{Bidi_Control}]/gu, "?")}\n`);
}

/** For complaints that a peer can set off at will: each is printed once, and only so many. */
export function onceEach(log: Log): Log {
  const made = new Set<string>();
  return (line) => {
    if (made.has(line) || made.size >= MAX_COMPLAINTS) return;
    made.add(line);
    log(line);
  };
}

/** For a trouble that lasts, and is met at every request. */
export function notAgainWithin(gapMs: number, log: Log): Log {
  let last = { line: "", atMs: 0 };
  return (line) => {
    if (line === last.line && Date.now() - last.atMs < gapMs) return;
    last = { line, atMs: Date.now() };
    log(line);
  };
}
