ALTER TABLE "KeyringEntry" ADD COLUMN "chosen" BOOLEAN NOT NULL DEFAULT false;
CREATE INDEX "KeyringEntry_chosen_createdAt_idx" ON "KeyringEntry"("chosen", "createdAt");
