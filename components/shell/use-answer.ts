import { useEffect, useEffectEvent, useState } from "react";
import { unanswered } from "@/components/ui/unanswered";
import type { Result } from "@/lib/model/result";

export type Answer<T> = { value?: T; fault?: string /** The value is for an earlier question. */; stale: boolean };

/** Asks again whenever `question` changes, and drops an answer that comes too late. Null asks nothing. */
export function useAnswer<Question, T>(
  ask: (question: Question) => Promise<Result<T>>,
  question: Question | null,
  delay = 0,
): Answer<T> {
  const key = question === null ? null : JSON.stringify(question);
  const [answer, setAnswer] = useState<{ key: string; value?: T; fault?: string }>();
  const send = useEffectEvent((): Promise<Result<T>> | null => (question === null ? null : ask(question)));
  useEffect(() => {
    if (key === null) return;
    let wanted = true;
    const timer = setTimeout(async () => {
      const result = await send()?.catch(unanswered);
      if (wanted && result) setAnswer(result.ok ? { key, value: result.value } : { key, fault: result.reason.message });
    }, delay);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [key, delay]);
  return key === null ? { stale: false } : { value: answer?.value, fault: answer?.fault, stale: answer?.key !== key };
}
