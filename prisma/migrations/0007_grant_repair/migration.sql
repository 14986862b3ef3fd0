-- Each sender gets a slot of their own, so that a useless grant takes no good one's place.
ALTER TABLE "Grant" DROP CONSTRAINT "Grant_pkey",
  ADD COLUMN "id" BIGSERIAL NOT NULL,
  ADD COLUMN "sender" TEXT,
  ADD COLUMN "givenBack" BOOLEAN NOT NULL DEFAULT false,
  ADD CONSTRAINT "Grant_pkey" PRIMARY KEY ("id");

CREATE UNIQUE INDEX "Grant_generationId_holderGenerationId_sender_key" ON "Grant"("generationId", "holderGenerationId", "sender");
CREATE INDEX "Grant_party_id_idx" ON "Grant"("party", "id");

CREATE TABLE "GrantCheck" (
    "readerId" TEXT NOT NULL,
    "party" TEXT NOT NULL,
    "through" BIGINT NOT NULL,

    CONSTRAINT "GrantCheck_pkey" PRIMARY KEY ("readerId","party")
);

CREATE TYPE "GrantFaultReason" AS ENUM ('useless', 'wrongKey', 'unreachable');

CREATE TABLE "GrantFault" (
    "readerId" TEXT NOT NULL,
    "grantId" BIGINT NOT NULL,
    "reason" "GrantFaultReason" NOT NULL,
    "signer" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "GrantFault_pkey" PRIMARY KEY ("readerId","grantId")
);

ALTER TABLE "GrantFault" ADD CONSTRAINT "GrantFault_grantId_fkey" FOREIGN KEY ("grantId") REFERENCES "Grant"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

CREATE TABLE "GrantRequest" (
    "readerId" TEXT NOT NULL,
    "keyringId" TEXT NOT NULL,
    "generationId" TEXT NOT NULL,
    "party" TEXT NOT NULL,
    "holderGenerationId" TEXT NOT NULL,
    "original" BOOLEAN NOT NULL,

    CONSTRAINT "GrantRequest_pkey" PRIMARY KEY ("readerId","generationId","party")
);

CREATE INDEX "GrantRequest_keyringId_idx" ON "GrantRequest"("keyringId");

CREATE TABLE "HistoryDue" (
    "keyringId" TEXT NOT NULL,
    "party" TEXT NOT NULL,
    "holderGenerationId" TEXT NOT NULL,
    "firstPosition" INTEGER NOT NULL,
    "lastPosition" INTEGER NOT NULL,
    "generations" INTEGER NOT NULL,

    CONSTRAINT "HistoryDue_pkey" PRIMARY KEY ("keyringId","party")
);

ALTER TABLE "HistoryDue" ADD CONSTRAINT "HistoryDue_keyringId_fkey" FOREIGN KEY ("keyringId") REFERENCES "Keyring"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
