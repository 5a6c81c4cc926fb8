import { hexDigits } from "../base/hex.ts";

/** Acorn's error numbers, with Level 3's words. Those with no words it reports as "F.S. Error" and the number. */
const ERRORS = {
  badDirectorySize: [0x41],
  badForDirectory: [0x46],
  tooManyEntries: [0x4e],
  badExamineArgument: [0x4f],
  insufficientSpace: [0x5c, "Insufficient space"],
  notAFile: [0x69],
  badSetArgument: [0x6d],
  tooMuchData: [0x83],
  badFunction: [0x85],
  badPrivilege: [0x8c, "Bad privilege letter"],
  badInfoArgument: [0x8e],
  badFileArgument: [0x8f],
  badDate: [0x90],
  badUserName: [0xac, "Bad user name"],
  notLoggedOn: [0xae, "Not logged on"],
  typesDiffer: [0xaf, "Types don't match"],
  badRename: [0xb0, "Bad Rename"],
  alreadyAUser: [0xb1, "Already a user"],
  passwordFileFull: [0xb2],
  directoryFull: [0xb3, "Dir. full"],
  directoryNotEmpty: [0xb4, "Dir. not empty"],
  isADirectory: [0xb5, "Is a directory"],
  outsideFile: [0xb7, "Outside file"],
  tooManyUsers: [0xb8, "Too many users"],
  badPassword: [0xb9, "Bad password"],
  insufficientPrivilege: [0xba, "Insufficient privilege"],
  wrongPassword: [0xbb, "Wrong password"],
  userNotKnown: [0xbc, "User not known"],
  insufficientAccess: [0xbd, "Insufficient access"],
  notADirectory: [0xbe, "Not a directory"],
  whoAreYou: [0xbf, "Who are you?"],
  tooManyOpenFiles: [0xc0, "Too many open files"],
  readOnly: [0xc1, "File read only"],
  alreadyOpen: [0xc2, "Already open"],
  locked: [0xc3, "Entry locked"],
  discFull: [0xc6, "Disc full"],
  discFault: [0xc7, "Disc fault"],
  discChanged: [0xc8, "Disc changed"],
  badName: [0xcc, "Bad file name"],
  badAttribute: [0xcf, "Bad attribute"],
  writeOnly: [0xd4, "Write only"],
  notFound: [0xd6, "Not found"],
  channel: [0xde, "Channel"],
  endOfFile: [0xdf, "EOF"],
  badString: [0xfd, "Bad string"],
  badCommand: [0xfe, "Bad Command"],
} as const satisfies Record<string, readonly [number, string?]>;

export type ErrorKind = keyof typeof ERRORS;

export const errorNumberOf = (kind: ErrorKind): number => ERRORS[kind][0];

/** A refusal that goes back to the client as an Acorn error. */
export class ServerError extends Error {
  readonly number: number;

  /** `detail` follows the usual words. */
  constructor(
    readonly kind: ErrorKind,
    detail: string = "",
  ) {
    const [number, words]: readonly [number, string?] = ERRORS[kind];
    super((words ?? `F.S. Error ${hexDigits(number, 1)}`) + detail);
    this.number = number;
  }
}
