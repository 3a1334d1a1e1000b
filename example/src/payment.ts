export interface Payment {
  readonly orderId: number;
  status: "pending" | "success" | "failed";
  receipt?: string;
  error?: string;
}

export function charge(orderId: number, cents: number): Payment {
  if (cents <= 0) return { orderId, status: "failed", error: "Nothing to pay." };
  return { orderId, status: "success", receipt: `R-${orderId}` };
}
