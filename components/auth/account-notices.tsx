"use client";

export function AccountNotices() {
  return null;
}
