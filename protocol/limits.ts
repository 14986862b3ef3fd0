const KiB = 1024;
const MiB = 1024 * KiB;

/** Every size and depth that the product enforces. Rates are settings; docs/limits.md lists both. */
export const limits = {
  requestBodyBytes: 256 * KiB,
  /** For calls that carry keyring changes or an import. A grant to one holder is about 1.7 KB on the wire. */
  largeRequestBodyBytes: 16 * MiB,
  requestUrlBytes: 12 * KiB,
  callsPerBatch: 20,
  jsonDepth: 12,
  /** In one request. The largest body full of grants has about 50,000. */
  jsonValues: 60_000,
  /** A caller is a member, or an address when signed out. Each node counts for itself. */
  requestsInFlightPerCaller: 32,
  /** Bodies up to `requestBodyBytes`. Members have this total, and so have those who are signed out. */
  smallInFlightPerCallerBytes: 1 * MiB,
  smallInFlightBytes: 32 * MiB,
  /** Larger bodies, and file parts in both directions. */
  largeInFlightPerCallerBytes: 21 * MiB,
  largeInFlightBytes: 84 * MiB,
  waitingRequestsPerCaller: 250,
  waitingRequests: 1000,
  waitForRoomSeconds: 45,
  /** A body, or a file part on its way out, of which nothing moves for this long is broken off. */
  stalledTransferSeconds: 30,
  pageSize: 50,
  largestPageSize: 500,
  liveStreamsPerSession: 16,

  nameChars: 100,
  emailChars: 254,
  typedEmailChars: 512,
  phoneChars: 40,
  addressChars: 300,
  shortestPasswordChars: 10,
  passwordChars: 1024,
  searchQueryChars: 100,
  searchHits: 200,
  /** The most members, and the most posts, that search reads in order to match them in the browser. */
  searchedListEntries: 2000,
  /** How long "Not now" hides a notice about keys, on that device. */
  keyNoticePutOffHours: 24,
  tokenChars: 200,
  sessionDays: 90,
  invitationDays: 30,
  resetLinkHours: 24,
  receiptHours: 24,
  backupCodes: 10,
  vaultBytes: 2 * MiB,

  holdersPerKeyring: 500,
  entriesPerChange: 520,
  entryBytes: 160 * KiB,
  grantsPerChange: 8000,
  /** The grants of earlier generations that go with the change that lets holders in. The rest follow in batches. */
  historyGrantsPerChange: 1000,
  grantsPerBatch: 100,
  /** How long a member is shown who sent them a key that did not work, and how many such notices. */
  badGrantNoticeDays: 30,
  badGrantNotices: 20,
  keyringsPerFetch: 500,
  subjectChars: 200,
  envelopeBytes: 192 * KiB,

  messageChars: 5000,
  reactionChars: 16,
  attachmentsPerMessage: 10,
  groupDescriptionChars: 500,
  outboxMessages: 500,
  /** The largest attachment that a device keeps a copy of until its message is sent, and all such copies together. */
  unsentFileCopyBytes: 32 * MiB,
  unsentFileCopiesBytes: 256 * MiB,

  amountMinutes: 10_000 * 60,
  paymentDescriptionChars: 500,
  paymentReferenceChars: 100,
  paymentsPerBatch: 50,
  accountsPerOrganisation: 20,
  organisationsPerMember: 20,
  membersPerOrganisation: 500,
  openRequestsPerAccount: 100,
  duplicatePaymentMinutes: 10,

  postTitleChars: 120,
  postChars: 5000,
  repliesPerPrivatePost: 500,
  aboutChars: 1000,
  skillsChars: 300,
  noteChars: 5000,

  fileNameChars: 255,
  /** Documents, attachments and uploads under way. Empty files take none of the quota. */
  filesPerMember: 20_000,
  /** The most that an admin can allow. */
  largestFileBytes: 4096 * MiB,
  /** Ten, with a large file's part digests and the longest text, still fit one envelope. */
  thumbnailBytes: 9 * KiB,
  /** The largest picture that is previewed. */
  pictureBytes: 32 * MiB,
  /** Past this a picture is a plain file. A phone's "50 megapixels" are a little over 50 million, and take 200 MB to draw. */
  picturePixels: 52_000_000,
  thumbnailPixels: 1024 * 1024,
  /** The segments, chunks or boxes of one picture's file. */
  picturePieces: 30_000,
  /** The largest picture whose location and camera data are removed, which happens in memory. */
  cleanedPictureBytes: 128 * MiB,
  /** The largest attachment that a report carries a copy of, which also passes through memory. */
  reportedFileBytes: 128 * MiB,
  /** Larger downloads stream to disk. */
  blobDownloadBytes: 32 * MiB,
  /** The largest download where the browser has no service worker. */
  unstreamedDownloadBytes: 256 * MiB,
  abandonedUploadHours: 24,

  /** The files in a member's download. A plain ZIP ends at 4 GiB and 65,535 entries; the rest is for headers and text. */
  zipFilesBytes: 3_800_000_000,
  zipFiles: 60_000,

  importFileBytes: 8 * MiB,
  importRows: 50_000,
  importColumns: 200,
  /** Combining accents and invisible characters with no letter between them. */
  importMarksInARow: 100,
  importMailsPerMinute: 100,
  /** Rows with text in them above the header. */
  importTitleRows: 20,
  /** All the past payments of one file together. */
  importTotalMinutes: 10_000_000 * 60,
} as const;
