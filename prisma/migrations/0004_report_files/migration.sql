ALTER TABLE "File" ADD COLUMN "privatePostId" UUID;

CREATE INDEX "File_privatePostId_idx" ON "File"("privatePostId");
