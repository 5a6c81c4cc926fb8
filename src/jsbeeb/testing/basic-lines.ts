// BASIC lines that drive the network ROMs through their documented calls.

export const BUFFER = 0x3000;
export const PORT = 0x55;

const hex = (value: number) => `&${value.toString(16).toUpperCase()}`;
const bufferOf = (length: number, start: number) => [hex(0xffff0000 + start), hex(0xffff0000 + start + length)];

/** Leaves the result in R%: 0 done, &40 line jammed, &41 net error, &42 not listening, &43 no clock. */
export const TRANSMIT_AND_WAIT = "A%=&10:X%=0:Y%=9:CALL&FFF1:A%=&32:REPEAT:R%=(USR&FFF4 AND&FF00)DIV256:UNTILR%<128";

/** Opens a receive block for any sender. */
export function openReceive(length: number, port = PORT, start = BUFFER) {
  const [first, end] = bufferOf(length, start);
  return `?&900=0:?&901=&7F:?&902=${port}:!&903=0:!&905=${first}:!&909=${end}:A%=&11:X%=0:Y%=9:CALL&FFF1`;
}

export const CLOSE_RECEIVE = "A%=&34:X%=?&900:CALL&FFF4";

export function controlBlock(to: number, length: number, { control = 0x80, port = PORT, start = BUFFER } = {}) {
  const [first, end] = bufferOf(length, start);
  return `?&900=${control}:?&901=${port}:!&902=${to}:!&904=${first}:!&908=${end}`;
}

/** One try, which prints its result in hex. */
export function transmit(to: number, length: number, options = {}) {
  return `${controlBlock(to, length, options)}:${TRANSMIT_AND_WAIT}:P.~R%`;
}

export function immediate(to: number, control: number, remoteAddress: number, length: number) {
  return `!&90C=${hex(remoteAddress)}:${transmit(to, length, { control, port: 0 })}`;
}

export function broadcast(text: string) {
  return `!&900=&FFFF${PORT.toString(16)}80:$&904="${text}":${TRANSMIT_AND_WAIT}:P.~R%`;
}

export function notify(to: number, text: string) {
  return `?&900=1:?&901=${to}:?&902=0:$&903="${text}":A%=&14:X%=0:Y%=9:CALL&FFF1`;
}

/** Bytes that differ with the seed and do not repeat each page. */
export function pattern(length: number, seed = 0) {
  return Uint8Array.from({ length }, (_, index) => index * 7 + (index >> 8) * 13 + seed * 31 + 1);
}
