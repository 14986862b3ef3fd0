import { runPasswordStep } from "@/protocol/crypto/opaque";
import { answerCalls } from "../workers/calls";

answerCalls(runPasswordStep);
