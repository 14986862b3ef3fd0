"use client";

export { CrashedOutsideShell as default } from "@/components/shell/failures";
