-- Parts that are stored already have no row, and are checked by their length alone.
CREATE TABLE "FilePart" (
    "fileId" UUID NOT NULL,
    "index" INTEGER NOT NULL,
    "digest" TEXT NOT NULL,

    CONSTRAINT "FilePart_pkey" PRIMARY KEY ("fileId","index")
);

ALTER TABLE "FilePart" ADD CONSTRAINT "FilePart_fileId_fkey" FOREIGN KEY ("fileId") REFERENCES "File"("id") ON DELETE CASCADE ON UPDATE CASCADE;
