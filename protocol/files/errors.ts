export const filesErrors = {
  file_too_large: 413,
  quota_exceeded: 413,
  too_many_files: 409,
  /** The upload was cancelled, or swept as abandoned. */
  upload_gone: 410,
  upload_incomplete: 409,
  /** The file is the caller's to read, but storage does not have this part of it. */
  file_missing: 410,
  /** Raised by the client: the stored parts are not those that the author signed. */
  file_damaged: 400,
  /** Raised by the client: the device would not give the chosen file's bytes. */
  file_unreadable: 400,
  /** Raised by the client: this browser cannot stream to disk, and the download is too large for memory. */
  download_unsupported: 400,
  /** Raised by the client. */
  too_many_attachments: 400,
} as const;
