-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "Custody" AS ENUM ('private', 'assisted');

-- CreateEnum
CREATE TYPE "PostType" AS ENUM ('offer', 'request', 'announcement');

-- CreateEnum
CREATE TYPE "PostCategory" AS ENUM ('home', 'garden', 'food', 'care', 'transport', 'learning', 'technology', 'crafts', 'community', 'other');

-- CreateEnum
CREATE TYPE "MessageType" AS ENUM ('text', 'deleted', 'expired', 'roster', 'details', 'timer');

-- CreateEnum
CREATE TYPE "FileState" AS ENUM ('uploading', 'uploaded', 'kept', 'deleted');

-- CreateEnum
CREATE TYPE "KeyringKind" AS ENUM ('person', 'team', 'circle');

-- CreateEnum
CREATE TYPE "PaymentType" AS ENUM ('work', 'gift', 'donation', 'issue', 'withdrawal', 'refund', 'reversal', 'opening', 'carry', 'settlement');

-- CreateEnum
CREATE TYPE "ReversalReason" AS ENUM ('mistake', 'duplicate', 'dispute', 'fraud', 'other');

-- CreateEnum
CREATE TYPE "RequestStatus" AS ENUM ('open', 'paid', 'declined', 'cancelled');

-- CreateEnum
CREATE TYPE "MailSecurity" AS ENUM ('tls', 'startTls', 'none');

-- CreateEnum
CREATE TYPE "MemberStatus" AS ENUM ('invited', 'awaitingApproval', 'active', 'deactivated', 'deleted');

-- CreateEnum
CREATE TYPE "MemberRole" AS ENUM ('member', 'moderator', 'admin');

-- CreateTable
CREATE TABLE "MasterKeyVersion" (
    "version" INTEGER NOT NULL,
    "keyCheck" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "MasterKeyVersion_pkey" PRIMARY KEY ("version")
);

-- CreateTable
CREATE TABLE "AuditEntry" (
    "sequence" BIGINT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL,
    "action" TEXT NOT NULL,
    "actorId" TEXT,
    "subjectId" TEXT,
    "details" TEXT NOT NULL,
    "address" TEXT,
    "addressDigest" TEXT,
    "agent" TEXT,
    "requestId" TEXT NOT NULL,
    "hash" TEXT NOT NULL,

    CONSTRAINT "AuditEntry_pkey" PRIMARY KEY ("sequence")
);

-- CreateTable
CREATE TABLE "AuditChain" (
    "singleton" BOOLEAN NOT NULL DEFAULT true,
    "lastSequence" BIGINT NOT NULL DEFAULT 0,
    "lastLink" TEXT NOT NULL DEFAULT '',
    "prunedSequence" BIGINT NOT NULL DEFAULT 0,
    "prunedLink" TEXT NOT NULL DEFAULT '',

    CONSTRAINT "AuditChain_pkey" PRIMARY KEY ("singleton")
);

-- CreateTable
CREATE TABLE "Credential" (
    "memberId" UUID NOT NULL,
    "epoch" INTEGER NOT NULL DEFAULT 0,
    "custody" "Custody" NOT NULL DEFAULT 'private',
    "custodyKey" TEXT,
    "custodyReleases" INTEGER NOT NULL DEFAULT 0,
    "recoverySavedAt" TIMESTAMPTZ(3),
    "totpSecret" TEXT,
    "totpEnabledAt" TIMESTAMPTZ(3),
    "totpLastStep" INTEGER NOT NULL DEFAULT 0,
    "backupCodes" TEXT[] DEFAULT ARRAY[]::TEXT[],

    CONSTRAINT "Credential_pkey" PRIMARY KEY ("memberId")
);

-- CreateTable
CREATE TABLE "Vault" (
    "id" UUID NOT NULL,
    "memberId" UUID NOT NULL,
    "liveMemberId" UUID,
    "content" BYTEA NOT NULL,
    "passwordRecord" BYTEA NOT NULL,
    "passwordWrap" BYTEA NOT NULL,
    "recoveryWrap" BYTEA NOT NULL,
    "recoveryProofHash" TEXT NOT NULL,
    "retiredAt" TIMESTAMPTZ(3),
    "reopenedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Vault_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Session" (
    "id" UUID NOT NULL,
    "memberId" UUID NOT NULL,
    "ticketHash" TEXT,
    "unlockSalt" BYTEA NOT NULL,
    "address" TEXT,
    "agent" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "lastSeenAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Session_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Challenge" (
    "tokenHash" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "state" BYTEA NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "Challenge_pkey" PRIMARY KEY ("tokenHash")
);

-- CreateTable
CREATE TABLE "ResetLink" (
    "tokenHash" TEXT NOT NULL,
    "memberId" UUID NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "ResetLink_pkey" PRIMARY KEY ("tokenHash")
);

-- CreateTable
CREATE TABLE "Post" (
    "id" UUID NOT NULL,
    "position" SERIAL NOT NULL,
    "authorId" UUID NOT NULL,
    "type" "PostType" NOT NULL,
    "category" "PostCategory" NOT NULL,
    "title" TEXT NOT NULL,
    "content" TEXT NOT NULL,
    "searchText" TEXT NOT NULL,
    "endsOn" TEXT,
    "closed" BOOLEAN NOT NULL DEFAULT false,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "editedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Post_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "PrivatePost" (
    "id" UUID NOT NULL,
    "position" SERIAL NOT NULL,
    "authorId" UUID NOT NULL,
    "body" BYTEA NOT NULL,
    "moderatorNote" BYTEA,
    "resolved" BOOLEAN NOT NULL DEFAULT false,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "PrivatePost_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "PrivateReply" (
    "id" UUID NOT NULL,
    "position" SERIAL NOT NULL,
    "postId" UUID NOT NULL,
    "authorId" UUID NOT NULL,
    "body" BYTEA NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "PrivateReply_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Conversation" (
    "id" UUID NOT NULL,
    "subject" TEXT NOT NULL,
    "details" BYTEA,
    "introduction" BYTEA,
    "timerSeconds" INTEGER,
    "lastChange" INTEGER NOT NULL DEFAULT 0,
    "lastEntryAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Conversation_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Participant" (
    "conversationId" UUID NOT NULL,
    "party" TEXT NOT NULL,
    "hiddenThrough" INTEGER NOT NULL DEFAULT 0,
    "joinedPosition" INTEGER NOT NULL DEFAULT 0,
    "leftPosition" INTEGER,
    "leftAt" TIMESTAMPTZ(3),
    "lastDetails" BYTEA,
    "lastIntroduction" BYTEA,

    CONSTRAINT "Participant_pkey" PRIMARY KEY ("conversationId","party")
);

-- CreateTable
CREATE TABLE "Message" (
    "id" UUID NOT NULL,
    "conversationId" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "change" INTEGER NOT NULL,
    "editChange" INTEGER,
    "type" "MessageType" NOT NULL,
    "authorId" UUID NOT NULL,
    "body" BYTEA,
    "replyToId" UUID,
    "reference" TEXT,
    "expiresAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Message_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Reaction" (
    "id" UUID NOT NULL,
    "messageId" UUID NOT NULL,
    "authorId" UUID NOT NULL,
    "change" INTEGER NOT NULL,
    "body" BYTEA NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Reaction_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "HiddenMessage" (
    "memberId" UUID NOT NULL,
    "messageId" UUID NOT NULL,

    CONSTRAINT "HiddenMessage_pkey" PRIMARY KEY ("memberId","messageId")
);

-- CreateTable
CREATE TABLE "ChatState" (
    "conversationId" UUID NOT NULL,
    "memberId" UUID NOT NULL,
    "readPosition" INTEGER NOT NULL DEFAULT 0,
    "receiptPosition" INTEGER NOT NULL DEFAULT 0,
    "clearedPosition" INTEGER NOT NULL DEFAULT 0,
    "archivedPosition" INTEGER,
    "muted" BOOLEAN NOT NULL DEFAULT false,

    CONSTRAINT "ChatState_pkey" PRIMARY KEY ("conversationId","memberId")
);

-- CreateTable
CREATE TABLE "ChatPreferences" (
    "memberId" UUID NOT NULL,
    "readReceipts" BOOLEAN NOT NULL DEFAULT true,
    "typingIndicators" BOOLEAN NOT NULL DEFAULT true,
    "mailedThrough" TIMESTAMPTZ(3),
    "mailedAt" TIMESTAMPTZ(3),

    CONSTRAINT "ChatPreferences_pkey" PRIMARY KEY ("memberId")
);

-- CreateTable
CREATE TABLE "Block" (
    "memberId" UUID NOT NULL,
    "blockedId" UUID NOT NULL,

    CONSTRAINT "Block_pkey" PRIMARY KEY ("memberId","blockedId")
);

-- CreateTable
CREATE TABLE "Community" (
    "id" UUID NOT NULL,
    "singleton" BOOLEAN NOT NULL DEFAULT true,
    "name" TEXT NOT NULL,
    "settings" JSONB NOT NULL DEFAULT '{}',
    "setUpTokenHash" TEXT,
    "demo" BOOLEAN NOT NULL DEFAULT false,
    "appSecretCheck" TEXT NOT NULL,
    "restoredAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Community_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "DemoSeed" (
    "singleton" BOOLEAN NOT NULL DEFAULT true,
    "completedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "DemoSeed_pkey" PRIMARY KEY ("singleton")
);

-- CreateTable
CREATE TABLE "File" (
    "id" UUID NOT NULL,
    "ownerId" UUID NOT NULL,
    "sizeBytes" BIGINT NOT NULL,
    "state" "FileState" NOT NULL DEFAULT 'uploading',
    "storedParts" INTEGER[] DEFAULT ARRAY[]::INTEGER[],
    "subject" TEXT,
    "messageId" UUID,
    "touchedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "File_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Document" (
    "id" UUID NOT NULL,
    "details" BYTEA NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Document_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "ImportedMember" (
    "rowIndex" TEXT NOT NULL,
    "nameIndex" TEXT NOT NULL,
    "memberId" UUID NOT NULL,

    CONSTRAINT "ImportedMember_pkey" PRIMARY KEY ("rowIndex")
);

-- CreateTable
CREATE TABLE "Keyring" (
    "id" TEXT NOT NULL,
    "kind" "KeyringKind" NOT NULL,
    "subject" TEXT NOT NULL,
    "liveSubject" TEXT,
    "head" TEXT NOT NULL,
    "generationId" TEXT NOT NULL,
    "stale" BOOLEAN NOT NULL DEFAULT false,
    "rotatedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Keyring_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "KeyringEntry" (
    "hash" TEXT NOT NULL,
    "keyringId" TEXT NOT NULL,
    "position" INTEGER NOT NULL,
    "bytes" BYTEA NOT NULL,
    "signers" TEXT[],
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "KeyringEntry_pkey" PRIMARY KEY ("hash")
);

-- CreateTable
CREATE TABLE "KeyringHolder" (
    "keyringId" TEXT NOT NULL,
    "party" TEXT NOT NULL,
    "role" TEXT NOT NULL,
    "holderKeyringId" TEXT,
    "waiting" BOOLEAN NOT NULL,

    CONSTRAINT "KeyringHolder_pkey" PRIMARY KEY ("keyringId","party")
);

-- CreateTable
CREATE TABLE "KeyringDeparture" (
    "keyringId" TEXT NOT NULL,
    "party" TEXT NOT NULL,
    "position" INTEGER NOT NULL,

    CONSTRAINT "KeyringDeparture_pkey" PRIMARY KEY ("keyringId","party")
);

-- CreateTable
CREATE TABLE "Grant" (
    "keyringId" TEXT NOT NULL,
    "generationId" TEXT NOT NULL,
    "party" TEXT NOT NULL,
    "holderGenerationId" TEXT NOT NULL,
    "wrapped" BYTEA NOT NULL,

    CONSTRAINT "Grant_pkey" PRIMARY KEY ("generationId","holderGenerationId")
);

-- CreateTable
CREATE TABLE "OpenFailure" (
    "id" BIGSERIAL NOT NULL,
    "memberId" UUID NOT NULL,
    "kind" TEXT NOT NULL,
    "recordId" UUID NOT NULL,
    "reason" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "OpenFailure_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Account" (
    "id" UUID NOT NULL,
    "party" TEXT NOT NULL,
    "memberId" UUID,
    "organisationId" UUID,
    "name" TEXT,
    "balanceMinutes" BIGINT NOT NULL DEFAULT 0,
    "floorMinutes" INTEGER,
    "ceilingMinutes" INTEGER,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "closedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Account_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Payment" (
    "id" UUID NOT NULL,
    "sequence" BIGSERIAL NOT NULL,
    "fromAccountId" UUID NOT NULL,
    "toAccountId" UUID NOT NULL,
    "fromParty" TEXT NOT NULL,
    "toParty" TEXT NOT NULL,
    "amountMinutes" INTEGER NOT NULL,
    "type" "PaymentType" NOT NULL,
    "description" BYTEA,
    "reason" "ReversalReason",
    "correctsId" UUID,
    "requestId" UUID,
    "floorMinutes" INTEGER,
    "ceilingMinutes" INTEGER,
    "actorId" UUID,
    "imported" BOOLEAN NOT NULL DEFAULT false,
    "paidAt" TIMESTAMPTZ(3) NOT NULL,
    "recordedAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Payment_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Entry" (
    "accountId" UUID NOT NULL,
    "paidAt" TIMESTAMPTZ(3) NOT NULL,
    "sequence" BIGINT NOT NULL,
    "paymentId" UUID NOT NULL,
    "otherAccountId" UUID NOT NULL,
    "amountMinutes" INTEGER NOT NULL,
    "balanceMinutes" BIGINT NOT NULL,
    "receivedMinutes" BIGINT NOT NULL,

    CONSTRAINT "Entry_pkey" PRIMARY KEY ("accountId","paidAt","sequence")
);

-- CreateTable
CREATE TABLE "PaymentRequest" (
    "id" UUID NOT NULL,
    "fromAccountId" UUID NOT NULL,
    "toAccountId" UUID NOT NULL,
    "fromParty" TEXT NOT NULL,
    "toParty" TEXT NOT NULL,
    "amountMinutes" INTEGER NOT NULL,
    "type" "PaymentType" NOT NULL,
    "description" BYTEA NOT NULL,
    "status" "RequestStatus" NOT NULL DEFAULT 'open',
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "closedAt" TIMESTAMPTZ(3),

    CONSTRAINT "PaymentRequest_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Organisation" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "searchName" TEXT NOT NULL,
    "about" TEXT NOT NULL DEFAULT '',
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "closedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Organisation_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "OrganisationMember" (
    "organisationId" UUID NOT NULL,
    "memberId" UUID NOT NULL,

    CONSTRAINT "OrganisationMember_pkey" PRIMARY KEY ("organisationId","memberId")
);

-- CreateTable
CREATE TABLE "MailServer" (
    "singleton" BOOLEAN NOT NULL DEFAULT true,
    "host" TEXT NOT NULL,
    "port" INTEGER NOT NULL,
    "security" "MailSecurity" NOT NULL,
    "sender" TEXT NOT NULL,
    "username" TEXT,
    "password" TEXT,

    CONSTRAINT "MailServer_pkey" PRIMARY KEY ("singleton")
);

-- CreateTable
CREATE TABLE "OutgoingMail" (
    "id" UUID NOT NULL,
    "memberId" UUID,
    "template" TEXT NOT NULL,
    "recipient" TEXT,
    "values" TEXT NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "lastFailure" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "OutgoingMail_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "MailDomain" (
    "domainIndex" TEXT NOT NULL,
    "takesMail" BOOLEAN NOT NULL,
    "checkedAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "MailDomain_pkey" PRIMARY KEY ("domainIndex")
);

-- CreateTable
CREATE TABLE "Member" (
    "id" UUID NOT NULL,
    "name" TEXT NOT NULL,
    "searchName" TEXT NOT NULL,
    "status" "MemberStatus" NOT NULL,
    "role" "MemberRole" NOT NULL DEFAULT 'member',
    "email" TEXT,
    "emailIndex" TEXT,
    "emailUnchecked" BOOLEAN NOT NULL DEFAULT false,
    "phone" TEXT,
    "address" TEXT,
    "locale" TEXT,
    "timeZone" TEXT,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Member_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Invitation" (
    "id" UUID NOT NULL,
    "tokenHash" TEXT NOT NULL,
    "memberId" UUID NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL,
    "usedAt" TIMESTAMPTZ(3),
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "Invitation_pkey" PRIMARY KEY ("id")
);

-- CreateTable
CREATE TABLE "Profile" (
    "memberId" UUID NOT NULL,
    "about" TEXT NOT NULL DEFAULT '',
    "skills" TEXT NOT NULL DEFAULT '',
    "searchText" TEXT NOT NULL DEFAULT '',
    "showEmail" BOOLEAN NOT NULL DEFAULT false,
    "showPhone" BOOLEAN NOT NULL DEFAULT false,
    "showAddress" BOOLEAN NOT NULL DEFAULT false,
    "note" BYTEA,
    "notedAt" TIMESTAMPTZ(3),

    CONSTRAINT "Profile_pkey" PRIMARY KEY ("memberId")
);

-- CreateTable
CREATE TABLE "RateLimit" (
    "key" TEXT NOT NULL,
    "count" INTEGER NOT NULL,
    "resetsAt" TIMESTAMPTZ(3) NOT NULL,

    CONSTRAINT "RateLimit_pkey" PRIMARY KEY ("key")
);

-- CreateIndex
CREATE INDEX "AuditEntry_at_idx" ON "AuditEntry"("at");

-- CreateIndex
CREATE INDEX "AuditEntry_action_sequence_idx" ON "AuditEntry"("action", "sequence");

-- CreateIndex
CREATE INDEX "AuditEntry_actorId_sequence_idx" ON "AuditEntry"("actorId", "sequence");

-- CreateIndex
CREATE INDEX "AuditEntry_subjectId_sequence_idx" ON "AuditEntry"("subjectId", "sequence");

-- CreateIndex
CREATE UNIQUE INDEX "Vault_liveMemberId_key" ON "Vault"("liveMemberId");

-- CreateIndex
CREATE INDEX "Vault_memberId_idx" ON "Vault"("memberId");

-- CreateIndex
CREATE UNIQUE INDEX "Session_ticketHash_key" ON "Session"("ticketHash");

-- CreateIndex
CREATE INDEX "Session_memberId_idx" ON "Session"("memberId");

-- CreateIndex
CREATE INDEX "Session_expiresAt_idx" ON "Session"("expiresAt");

-- CreateIndex
CREATE INDEX "Challenge_expiresAt_idx" ON "Challenge"("expiresAt");

-- CreateIndex
CREATE INDEX "ResetLink_memberId_idx" ON "ResetLink"("memberId");

-- CreateIndex
CREATE UNIQUE INDEX "Post_position_key" ON "Post"("position");

-- CreateIndex
CREATE INDEX "Post_authorId_position_idx" ON "Post"("authorId", "position");

-- CreateIndex
CREATE UNIQUE INDEX "PrivatePost_position_key" ON "PrivatePost"("position");

-- CreateIndex
CREATE INDEX "PrivatePost_authorId_position_idx" ON "PrivatePost"("authorId", "position");

-- CreateIndex
CREATE UNIQUE INDEX "PrivateReply_position_key" ON "PrivateReply"("position");

-- CreateIndex
CREATE INDEX "PrivateReply_postId_position_idx" ON "PrivateReply"("postId", "position");

-- CreateIndex
CREATE UNIQUE INDEX "Conversation_subject_key" ON "Conversation"("subject");

-- CreateIndex
CREATE INDEX "Participant_party_idx" ON "Participant"("party");

-- CreateIndex
CREATE UNIQUE INDEX "Message_conversationId_change_key" ON "Message"("conversationId", "change");

-- CreateIndex
CREATE UNIQUE INDEX "Reaction_messageId_authorId_key" ON "Reaction"("messageId", "authorId");

-- CreateIndex
CREATE INDEX "ChatState_memberId_idx" ON "ChatState"("memberId");

-- CreateIndex
CREATE UNIQUE INDEX "Community_singleton_key" ON "Community"("singleton");

-- CreateIndex
CREATE INDEX "File_ownerId_idx" ON "File"("ownerId");

-- CreateIndex
CREATE INDEX "File_subject_idx" ON "File"("subject");

-- CreateIndex
CREATE INDEX "File_messageId_idx" ON "File"("messageId");

-- CreateIndex
CREATE INDEX "File_state_touchedAt_idx" ON "File"("state", "touchedAt");

-- CreateIndex
CREATE INDEX "ImportedMember_memberId_idx" ON "ImportedMember"("memberId");

-- CreateIndex
CREATE UNIQUE INDEX "Keyring_liveSubject_key" ON "Keyring"("liveSubject");

-- CreateIndex
CREATE UNIQUE INDEX "Keyring_head_key" ON "Keyring"("head");

-- CreateIndex
CREATE INDEX "Keyring_subject_idx" ON "Keyring"("subject");

-- CreateIndex
CREATE UNIQUE INDEX "KeyringEntry_keyringId_position_key" ON "KeyringEntry"("keyringId", "position");

-- CreateIndex
CREATE INDEX "KeyringHolder_party_waiting_idx" ON "KeyringHolder"("party", "waiting");

-- CreateIndex
CREATE INDEX "Grant_party_keyringId_idx" ON "Grant"("party", "keyringId");

-- CreateIndex
CREATE INDEX "OpenFailure_createdAt_idx" ON "OpenFailure"("createdAt");

-- CreateIndex
CREATE UNIQUE INDEX "OpenFailure_memberId_kind_recordId_reason_key" ON "OpenFailure"("memberId", "kind", "recordId", "reason");

-- CreateIndex
CREATE UNIQUE INDEX "Account_memberId_key" ON "Account"("memberId");

-- CreateIndex
CREATE INDEX "Account_party_idx" ON "Account"("party");

-- CreateIndex
CREATE INDEX "Account_organisationId_idx" ON "Account"("organisationId");

-- CreateIndex
CREATE UNIQUE INDEX "Payment_sequence_key" ON "Payment"("sequence");

-- CreateIndex
CREATE UNIQUE INDEX "Payment_correctsId_key" ON "Payment"("correctsId");

-- CreateIndex
CREATE UNIQUE INDEX "Payment_requestId_key" ON "Payment"("requestId");

-- CreateIndex
CREATE INDEX "Payment_paidAt_sequence_idx" ON "Payment"("paidAt", "sequence");

-- CreateIndex
CREATE INDEX "Payment_fromParty_paidAt_idx" ON "Payment"("fromParty", "paidAt");

-- CreateIndex
CREATE INDEX "Payment_toParty_paidAt_idx" ON "Payment"("toParty", "paidAt");

-- CreateIndex
CREATE INDEX "Entry_accountId_otherAccountId_paidAt_sequence_idx" ON "Entry"("accountId", "otherAccountId", "paidAt", "sequence");

-- CreateIndex
CREATE INDEX "PaymentRequest_fromParty_status_createdAt_idx" ON "PaymentRequest"("fromParty", "status", "createdAt");

-- CreateIndex
CREATE INDEX "PaymentRequest_toParty_status_createdAt_idx" ON "PaymentRequest"("toParty", "status", "createdAt");

-- CreateIndex
CREATE INDEX "Organisation_searchName_id_idx" ON "Organisation"("searchName", "id");

-- CreateIndex
CREATE INDEX "OrganisationMember_memberId_idx" ON "OrganisationMember"("memberId");

-- CreateIndex
CREATE INDEX "OutgoingMail_memberId_idx" ON "OutgoingMail"("memberId");

-- CreateIndex
CREATE UNIQUE INDEX "Member_emailIndex_key" ON "Member"("emailIndex");

-- CreateIndex
CREATE INDEX "Member_searchName_id_idx" ON "Member"("searchName", "id");

-- CreateIndex
CREATE UNIQUE INDEX "Invitation_tokenHash_key" ON "Invitation"("tokenHash");

-- CreateIndex
CREATE INDEX "Invitation_memberId_idx" ON "Invitation"("memberId");

-- AddForeignKey
ALTER TABLE "Credential" ADD CONSTRAINT "Credential_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Vault" ADD CONSTRAINT "Vault_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Credential"("memberId") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Session" ADD CONSTRAINT "Session_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ResetLink" ADD CONSTRAINT "ResetLink_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Credential"("memberId") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Post" ADD CONSTRAINT "Post_authorId_fkey" FOREIGN KEY ("authorId") REFERENCES "Member"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "PrivateReply" ADD CONSTRAINT "PrivateReply_postId_fkey" FOREIGN KEY ("postId") REFERENCES "PrivatePost"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Participant" ADD CONSTRAINT "Participant_conversationId_fkey" FOREIGN KEY ("conversationId") REFERENCES "Conversation"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Message" ADD CONSTRAINT "Message_conversationId_fkey" FOREIGN KEY ("conversationId") REFERENCES "Conversation"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Reaction" ADD CONSTRAINT "Reaction_messageId_fkey" FOREIGN KEY ("messageId") REFERENCES "Message"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "HiddenMessage" ADD CONSTRAINT "HiddenMessage_messageId_fkey" FOREIGN KEY ("messageId") REFERENCES "Message"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ChatState" ADD CONSTRAINT "ChatState_conversationId_fkey" FOREIGN KEY ("conversationId") REFERENCES "Conversation"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ChatState" ADD CONSTRAINT "ChatState_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "ChatPreferences" ADD CONSTRAINT "ChatPreferences_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "File" ADD CONSTRAINT "File_ownerId_fkey" FOREIGN KEY ("ownerId") REFERENCES "Member"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Document" ADD CONSTRAINT "Document_id_fkey" FOREIGN KEY ("id") REFERENCES "File"("id") ON DELETE CASCADE ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "KeyringEntry" ADD CONSTRAINT "KeyringEntry_keyringId_fkey" FOREIGN KEY ("keyringId") REFERENCES "Keyring"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "KeyringHolder" ADD CONSTRAINT "KeyringHolder_keyringId_fkey" FOREIGN KEY ("keyringId") REFERENCES "Keyring"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "KeyringDeparture" ADD CONSTRAINT "KeyringDeparture_keyringId_fkey" FOREIGN KEY ("keyringId") REFERENCES "Keyring"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Grant" ADD CONSTRAINT "Grant_keyringId_fkey" FOREIGN KEY ("keyringId") REFERENCES "Keyring"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Account" ADD CONSTRAINT "Account_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Account" ADD CONSTRAINT "Account_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "Organisation"("id") ON DELETE SET NULL ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Payment" ADD CONSTRAINT "Payment_fromAccountId_fkey" FOREIGN KEY ("fromAccountId") REFERENCES "Account"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;

-- AddForeignKey
ALTER TABLE "Payment" ADD CONSTRAINT "Payment_toAccountId_fkey" FOREIGN KEY ("toAccountId") REFERENCES "Account"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;

-- AddForeignKey
ALTER TABLE "Payment" ADD CONSTRAINT "Payment_correctsId_fkey" FOREIGN KEY ("correctsId") REFERENCES "Payment"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;

-- AddForeignKey
ALTER TABLE "Payment" ADD CONSTRAINT "Payment_requestId_fkey" FOREIGN KEY ("requestId") REFERENCES "PaymentRequest"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;

-- AddForeignKey
ALTER TABLE "Entry" ADD CONSTRAINT "Entry_accountId_fkey" FOREIGN KEY ("accountId") REFERENCES "Account"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;

-- AddForeignKey
ALTER TABLE "Entry" ADD CONSTRAINT "Entry_paymentId_fkey" FOREIGN KEY ("paymentId") REFERENCES "Payment"("id") ON DELETE RESTRICT ON UPDATE RESTRICT;

-- AddForeignKey
ALTER TABLE "PaymentRequest" ADD CONSTRAINT "PaymentRequest_fromAccountId_fkey" FOREIGN KEY ("fromAccountId") REFERENCES "Account"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "PaymentRequest" ADD CONSTRAINT "PaymentRequest_toAccountId_fkey" FOREIGN KEY ("toAccountId") REFERENCES "Account"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "OrganisationMember" ADD CONSTRAINT "OrganisationMember_organisationId_fkey" FOREIGN KEY ("organisationId") REFERENCES "Organisation"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "OrganisationMember" ADD CONSTRAINT "OrganisationMember_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Invitation" ADD CONSTRAINT "Invitation_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE RESTRICT ON UPDATE CASCADE;

-- AddForeignKey
ALTER TABLE "Profile" ADD CONSTRAINT "Profile_memberId_fkey" FOREIGN KEY ("memberId") REFERENCES "Member"("id") ON DELETE RESTRICT ON UPDATE CASCADE;
