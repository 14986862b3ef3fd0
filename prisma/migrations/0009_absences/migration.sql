-- Someone who came back to a group before this keeps all that they have been shown.
ALTER TABLE "Participant" ADD COLUMN "absences" INTEGER[] DEFAULT ARRAY[]::INTEGER[];
