"use client";

export function PaymentArrivals() {
  return null;
}
