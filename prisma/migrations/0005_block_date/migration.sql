-- A block hides the descriptions of later payments only. One that exists already counts from now.
ALTER TABLE "Block" ADD COLUMN "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP;
