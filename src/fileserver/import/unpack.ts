// Works out what each of the user's files is, and what it puts on a disc. Nothing here touches the disc.

import { MAX_FILE_BYTES, type Path, type UserChange } from "../disc.ts";
import { type Folder, intoFolders, type Member, takeSidecars } from "./folder.ts";
import { type Examined, ImportResult } from "./import-result.ts";
import { chooseDirectories, type DirectoryChoice, isPrincipal } from "./directory-choice.ts";
import { type Inf, parseInf } from "../../formats/inf.ts";
import {
  type Contents,
  FatalTransferError,
  type LocalFile,
  isMemberError,
  listOf,
  naming,
  printable,
  type Progress,
  TransferError,
} from "../../formats/item.ts";
import { Allowance, checkInputSize, MAX_ARCHIVE_NESTING, MAX_LOCAL_FILES } from "../../formats/limits.ts";
import { describedBy, detailsOf, placeOf, readLooseFile } from "./loose-file.ts";
import { MANIFEST_NAME, NETWORK_FOLDER, readManifest } from "../export/manifest.ts";
import { takeStore } from "./pi-bridge.ts";
import type { Decoders, Reading, Tools } from "../../formats/reader.ts";
import { type Format, formatByName, formatOf } from "../../formats/recognise.ts";

export type { Examined, Image, Refusal } from "./import-result.ts";

export interface UnpackOptions extends Decoders {
  progress?: Progress;
}

export interface ExamineOptions extends UnpackOptions {
  /** Gives a directory even to a lone image, and to a lone archive that has loose files at its top. */
  ownDirectories?: boolean;
  /** The sources to store as plain files, whatever they are. */
  keep?: ReadonlySet<string>;
}

interface Context {
  /** The source of the archive that the folder is in, if any. */
  archive?: string;
  /** What goes before a name in the folder to make its source. */
  prefix: string;
  nesting: number;
  /** How much of the whole job it is. */
  share: number;
  isExport: boolean;
  /** Whether the folder is the top of an archive that was given a directory. */
  hasOwnDirectory?: boolean;
}

/** A file, with any gzip taken off. */
interface Identified extends Member {
  localName: string;
  source: string;
  original: Member;
  inf?: Inf;
  format?: Format;
}

class Unpacker {
  private readonly result = new ImportResult();
  /** For what comes out of archives, and for what comes out of images. */
  private readonly allowances = { archives: new Allowance(MAX_LOCAL_FILES), images: new Allowance() };
  private fraction = 0;

  /** With `keepsUnopened`, nobody can be asked, so what cannot be opened is stored as it is. */
  constructor(private readonly options: ExamineOptions & { keepsUnopened?: boolean }) {}

  async readAll(files: readonly LocalFile[]): Promise<Examined> {
    for (const { path, bytes } of files) await naming(path, () => checkInputSize(bytes.length));
    const whole = listOf([...new Set(files.map(({ path }) => path.split("/")[0]))]);
    const top = intoFolders(files, (reason) => this.result.refuse(whole, reason));
    await this.readFolder(top, [], { prefix: "", nesting: 0, share: 1, isExport: false });
    return this.result.finish(whole);
  }

  private async readFolder(folder: Folder, path: Path, outer: Context): Promise<void> {
    const context = { ...outer, isExport: (await this.takeManifest(folder, outer)) || outer.isExport };
    const store = context.isExport ? undefined : takeStore(folder);
    if (store) this.addUsers(store.users, path);
    for (const notice of store?.notices ?? []) this.result.notices.push(notice);
    const { sidecars, orphans } = takeSidecars(folder);
    const share = context.share / (folder.files.size + folder.folders.size || 1);
    await this.readFiles(folder, sidecars, path, { ...context, share });
    for (const [name, inner] of folder.folders) {
      const inf = await this.attempt(sidecars.get(name), context, ({ bytes }) => parseInf(bytes));
      const under = name === store?.firstDisc ? path : placeOf(inf?.name ?? name.replaceAll(".", "/"), path);
      if (under.length > path.length)
        this.result.add({ type: "directory", path: under, ...detailsOf(inf ?? inner.details) });
      await this.readFolder(inner, under, {
        ...context,
        prefix: `${context.prefix}${name}/`,
        share,
        hasOwnDirectory: false,
      });
    }
    for (const orphan of orphans) await this.attempt(orphan, context, () => this.readOrphan(orphan, path, context));
  }

  private async readFiles(folder: Folder, sidecars: Map<string, Member>, path: Path, context: Context): Promise<void> {
    const files: Identified[] = [];
    for (const member of folder.files.values()) {
      const file = await this.attempt(member, context, () => this.identify(member, sidecars.get(member.name), context));
      if (file) files.push(file);
    }
    const containers = files.filter((file): file is Identified & { format: Format } => file.format !== undefined);
    const choices: Map<Identified, DirectoryChoice> = chooseDirectories(
      containers,
      this.options.ownDirectories ?? false,
    );
    for (const file of files) {
      const until = this.fraction + context.share;
      await this.attempt(file.original, context, () =>
        file.format
          ? this.open(file, file.format, choices.get(file)!, path, context)
          : this.addLoose(file, path, context),
      );
      await this.advance(until);
    }
  }

  /** Undefined if the member is refused. */
  private async attempt<Result>(
    member: Member | undefined,
    { archive, prefix }: Context,
    read: (member: Member) => Result | Promise<Result>,
  ): Promise<Result | undefined> {
    if (!member) return undefined;
    const source = prefix + member.name;
    const canKeep = member.bytes.length <= MAX_FILE_BYTES && !this.options.keep?.has(source);
    const hasOwnBytes = !archive && member.bytes.length > 0;
    if (member.fault && !(hasOwnBytes && this.options.keep?.has(source)))
      return void this.result.refuse(archive ?? source, member.fault, hasOwnBytes && canKeep);
    try {
      return await read(member);
    } catch (error) {
      if (!isMemberError(error)) return naming(member.name, () => Promise.reject(error));
      this.result.refuse(source, error.message, canKeep);
    }
  }

  private async takeManifest({ files, folders }: Folder, { prefix }: Context): Promise<boolean> {
    const manifest = files.get(MANIFEST_NAME);
    if (!manifest) return false;
    try {
      if (manifest.fault) throw new TransferError(manifest.fault);
      this.result.addUsers((await readManifest(manifest.bytes)).users);
    } catch (error) {
      // It gives the version of all the rest.
      throw isMemberError(error)
        ? new FatalTransferError(`${printable(prefix)}${MANIFEST_NAME}: ${error.message}`)
        : error;
    }
    folders.delete(NETWORK_FOLDER);
    return files.delete(MANIFEST_NAME);
  }

  private async identify(original: Member, sidecar: Member | undefined, context: Context): Promise<Identified> {
    const source = context.prefix + original.name;
    const file: Identified = { ...original, localName: original.name, source, original };
    const isKept = this.options.keep?.has(source);
    try {
      if (sidecar?.fault) throw new TransferError(sidecar.fault);
      const dataFile = { name: file.name, length: file.bytes.length };
      if (sidecar) file.inf = await naming(sidecar.name, () => parseInf(sidecar.bytes, dataFile));
    } catch (error) {
      if (!isKept) throw error;
    }
    // Addresses make it an Acorn file. A zip gives them to all that it holds, so there an image's ending still counts.
    if (isKept || file.inf?.load !== undefined || (file.details && !formatByName(file.name))) return file;
    file.format = formatOf(file.name, file.bytes);
    for (let nesting = context.nesting; file.format?.id === "gzip"; nesting++) {
      const [{ path, bytes }] = (await this.runReader(file, file.format, { ...context, nesting, share: 0 })).files!;
      Object.assign(file, { name: path, bytes, format: formatOf(path, bytes) });
    }
    return file;
  }

  private async runReader(file: Identified, format: Format, { nesting, share }: Context): Promise<Reading> {
    if (!format.load) throw new TransferError(`It is ${format.name}, which cannot be opened here`);
    const isArchive = ["zip", "gzip", "tar"].includes(format.id);
    if (isArchive && nesting >= MAX_ARCHIVE_NESTING) {
      throw new TransferError(`Zips are nested more than ${MAX_ARCHIVE_NESTING} deep`);
    }
    const { read } = await format.load();
    return read(file, this.tools(this.allowances[isArchive ? "archives" : "images"], share / 2));
  }

  private async open(
    file: Identified,
    format: Format,
    choice: DirectoryChoice,
    path: Path,
    context: Context,
  ): Promise<void> {
    const { source, original } = file;
    let reading: Reading;
    try {
      reading = await this.runReader(file, format, context);
    } catch (error) {
      const isKept = this.options.keepsUnopened && !isPrincipal({ ...file, format });
      if (!isKept || !isMemberError(error) || original.bytes.length > MAX_FILE_BYTES) throw error;
      this.result.notices.push(`${printable(source)} is kept as a plain file. ${error.message}`);
      return this.addLoose({ ...file, ...original }, path, context, true);
    }
    const { items = [], files, users = [], notices = [], faults = [] } = reading;
    const isEmpty = !files?.length && !items.some(({ type }) => type === "file");
    for (const notice of notices) this.result.notices.push(`${printable(source)}: ${notice}`);
    const canKeep = isEmpty && original.bytes.length <= MAX_FILE_BYTES;
    faults.forEach((fault, index) => this.result.refuse(source, fault, canKeep && index === 0));
    if (files) return this.readArchive(files, source, choice, path, context);
    const hasOwnDirectory = choice.isCrowded || (this.options.ownDirectories && !context.hasOwnDirectory);
    const under = hasOwnDirectory ? [...path, choice.directory] : path;
    if (items.length + faults.length === 0) this.result.notices.push(`${printable(source)} is a blank disc`);
    this.result.addImage(source, format.name, under, items);
    this.addUsers(users, under);
  }

  private readArchive(
    files: LocalFile[],
    source: string,
    choice: DirectoryChoice,
    path: Path,
    outer: Context,
  ): Promise<void> {
    const top = intoFolders(files, (reason) => this.result.refuse(source, reason));
    const spills = this.options.ownDirectories && !outer.hasOwnDirectory && top.files.size > 0;
    // An export says for itself where its files go.
    const hasOwnDirectory = (choice.isCrowded || spills) && !top.files.has(MANIFEST_NAME);
    return this.readFolder(top, hasOwnDirectory ? [...path, choice.directory] : path, {
      archive: source,
      prefix: `${source}: `,
      nesting: outer.nesting + 1,
      share: outer.share / 2,
      isExport: outer.isExport,
      hasOwnDirectory: hasOwnDirectory || outer.hasOwnDirectory,
    });
  }

  private async addLoose(file: Identified, folder: Path, context: Context, isKept?: boolean): Promise<void> {
    const asItIs = isKept ?? this.options.keep?.has(file.source) ?? false;
    const tools = this.tools(this.allowances.images, context.share);
    const { item, notices } = await readLooseFile(file, folder, { inf: file.inf, asItIs }, tools);
    this.result.add(item);
    this.result.notices.push(...notices);
    if (!context.isExport) this.result.remarkOn(item, asItIs || file.inf !== undefined || file.details !== undefined);
  }

  private async readOrphan(orphan: Member, folder: Path, context: Context): Promise<void> {
    const source = context.prefix + orphan.name;
    if (this.options.keep?.has(source)) {
      return this.addLoose({ ...orphan, localName: orphan.name, source, original: orphan }, folder, context);
    }
    const item = await describedBy(orphan, folder);
    if (item) this.result.add(item);
  }

  /** Users look for their directories in `$`. */
  private addUsers(users: readonly UserChange[], under: Path): void {
    if (!this.options.ownDirectories || under.length === 0) this.result.addUsers(users);
    else if (users.length > 0) this.result.notices.push("Its users were left out: they are added only in $");
  }

  private tools(allowance: Allowance, share: number): Tools {
    const { loadTokeniser, loadTrackDecoder } = this.options;
    const from = this.fraction;
    return { loadTokeniser, loadTrackDecoder, allowance, progress: (done) => this.advance(from + done * share) };
  }

  private async advance(fraction: number): Promise<void> {
    this.fraction = fraction;
    await this.options.progress?.(Math.min(fraction, 1));
  }
}

/** What the files hold, and what was refused and why. It throws a `TransferError` only past a limit on the whole. */
export function examine(files: readonly LocalFile[], options: ExamineOptions): Promise<Examined> {
  return new Unpacker(options).readAll(files);
}

/**
 * By the rule of the `files` setting, where nobody can be asked. A refused member becomes a notice, unless nothing
 * else was there: then it is a `TransferError`.
 */
export async function unpack(files: readonly LocalFile[], options: UnpackOptions): Promise<Contents> {
  const { items, users, notices, refused } = await new Unpacker({ ...options, keepsUnopened: true }).readAll(files);
  const refusals = refused.map(({ source, reason }) => `${printable(source)}: ${reason}`);
  if (refusals.length > 0 && users.length === 0 && !items.some(({ type }) => type === "file")) {
    throw new TransferError(listOf(refusals, ". "));
  }
  return { items, users, notices: [...refusals.map((refusal) => `${refusal}. This was left out`), ...notices] };
}
