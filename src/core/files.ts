export interface InputFile {
  /** For messages: the path as the user would recognise it. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** SHA-256 of the bytes, in hex: the key of caches, and part of every export. */
  readonly hash: string;
}

/**
 * Gives a file by its path as written in the study, or throws an `InputError` ("missing-file") that says where the
 * host looked.
 */
export type FileReader = (path: string) => InputFile;
