// BBC BASIC's keywords, and a line of tokens cut into its pieces.

export const FIRST_TOKEN = 0x80;
/** Followed by three bytes that hold the number of a line. */
export const LINE_REFERENCE = 0x8d;
const REFERENCE_BYTES = 4;
const QUOTE = 0x22;

/** In the order of their tokens. PTR, PAGE, TIME, LOMEM and HIMEM each have a second token, for being set. */
export const KEYWORDS: readonly string[] = `AND DIV EOR MOD OR ERROR LINE OFF STEP SPC TAB( ELSE THEN - OPENIN PTR
  PAGE TIME LOMEM HIMEM ABS ACS ADVAL ASC ASN ATN BGET COS COUNT DEG ERL ERR
  EVAL EXP EXT FALSE FN GET INKEY INSTR( INT LEN LN LOG NOT OPENUP OPENOUT PI
  POINT( POS RAD RND SGN SIN SQR TAN TO TRUE USR VAL VPOS CHR$ GET$ INKEY$
  LEFT$( MID$( RIGHT$( STR$ STRING$( EOF AUTO DELETE LOAD LIST NEW OLD RENUMBER SAVE EDIT PTR
  PAGE TIME LOMEM HIMEM SOUND BPUT CALL CHAIN CLEAR CLOSE CLG CLS DATA DEF DIM DRAW
  END ENDPROC ENVELOPE FOR GOSUB GOTO GCOL IF INPUT LET LOCAL MODE MOVE NEXT ON VDU
  PLOT PRINT PROC READ REM REPEAT REPORT RESTORE RETURN RUN STOP COLOUR TRACE UNTIL WIDTH OSCLI`.split(/\s+/);

export type Piece =
  /** `isLiteral` inside a string, a remark or data, where no byte is a token. */
  | { kind: "character"; byte: number; isLiteral: boolean }
  | { kind: "keyword"; byte: number; word: string }
  | { kind: "reference"; number: number; bytes: Uint8Array };

/** The top two bits of each byte are moved into a third, so that none can be taken for a token. */
export function encodeReference(number: number): number[] {
  const [low, high] = [number & 0xff, number >> 8];
  return [
    LINE_REFERENCE,
    (((low & 0xc0) >> 2) | ((high & 0xc0) >> 4)) ^ 0x54,
    (low & 0x3f) | 0x40,
    (high & 0x3f) | 0x40,
  ];
}

function decodeReference([, tops, low, high]: Uint8Array): number {
  return ((((tops << 4) & 0xc0) ^ high) << 8) | (((tops << 2) & 0xc0) ^ low);
}

export function piecesOf(tokens: Uint8Array): Piece[] {
  const pieces: Piece[] = [];
  let inString = false;
  let inText = false;
  for (let at = 0; at < tokens.length; at++) {
    const byte = tokens[at];
    const isLiteral = inString || inText;
    if (byte === QUOTE) inString = !inString;
    if (isLiteral || byte < FIRST_TOKEN || (byte === LINE_REFERENCE && at + REFERENCE_BYTES > tokens.length)) {
      pieces.push({ kind: "character", byte, isLiteral });
    } else if (byte === LINE_REFERENCE) {
      const bytes = tokens.subarray(at, at + REFERENCE_BYTES);
      pieces.push({ kind: "reference", number: decodeReference(bytes), bytes });
      at += REFERENCE_BYTES - 1;
    } else {
      const word = KEYWORDS[byte - FIRST_TOKEN];
      pieces.push({ kind: "keyword", byte, word });
      inText = word === "REM" || word === "DATA";
    }
  }
  return pieces;
}
