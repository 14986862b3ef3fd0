-- Addresses are encrypted, so the server fills this in once it has the master key.
ALTER TABLE "Member" ADD COLUMN "addressIndex" TEXT;
CREATE INDEX "Member_addressIndex_idx" ON "Member"("addressIndex");

ALTER TABLE "Credential" ADD COLUMN "custodyReleasedTo" TEXT;
