// The server reads nothing itself: only the editor can reach a virtual workspace, and it knows whether it is trusted.

export interface InitializationOptions {
  /** The URI of the page of diagnostic codes; each code is an anchor in it. */
  readonly manualUri?: string;
  /** When false, the server asks for no file or folder and runs no check that needs data. */
  readonly dataChecks: boolean;
}

/** A path as a study has it: relative to the study's folder, or absolute, with either kind of slash. */
export interface PathParams {
  readonly study: string;
  readonly path: string;
}

export interface ReadFileParams extends PathParams {
  /** The `version` of the copy that the server holds, if it holds one. */
  readonly known?: string;
}

export type ReadFileResult =
  | {
      readonly uri: string;
      /** Changes whenever the file does; for instance its URI, size and time of modification. */
      readonly version: string;
      /** The bytes on disk, left out when `version` is the one that the server knows. */
      readonly base64?: string;
    }
  /** A sentence for the user that says where the editor looked. */
  | { readonly failure: string };

export interface FolderEntry {
  readonly name: string;
  readonly isFolder: boolean;
}

/** From server to editor. */
export interface Requests {
  "lambdascope/readFile": { params: ReadFileParams; result: ReadFileResult };
  /** An empty path is the study's own folder. A folder that cannot be read has no entries. */
  "lambdascope/readFolder": { params: PathParams; result: FolderEntry[] };
}

export const READ_FILE = "lambdascope/readFile" satisfies keyof Requests;
export const READ_FOLDER = "lambdascope/readFolder" satisfies keyof Requests;
