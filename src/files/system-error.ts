import { CbacoError } from "../source/error.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of the path is not a folder",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would be larger than the system allows",
  EROFS: "the file system is read-only",
  ELOOP: "its links form a loop",
  ENAMETOOLONG: "the name is too long",
};

export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Words a failed file operation for the user. */
export function fileError(error: unknown, verb: "read" | "write", path: string): CbacoError {
  if (error instanceof CbacoError) return error;
  const cause = CAUSES[systemCode(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
  return new CbacoError(`cannot ${verb} ${path}: ${cause}`);
}
