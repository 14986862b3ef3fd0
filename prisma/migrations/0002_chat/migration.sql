-- History pages and unread counts never step over what has expired.
CREATE UNIQUE INDEX "Message_timeline" ON "Message" ("conversationId", position) WHERE type <> 'expired';

CREATE INDEX "Message_due" ON "Message" ("expiresAt") WHERE "expiresAt" IS NOT NULL;

-- A message that is deleted or has expired keeps no ciphertext.
ALTER TABLE "Message" ADD CONSTRAINT "Message_body_only_in_text" CHECK ((type = 'text') = (body IS NOT NULL));
