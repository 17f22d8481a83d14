import { UNREACHABLE } from "@/components/ui/unanswered";
import type { Answer } from "@/lib/files/http/answer";

/** With XMLHttpRequest, since fetch cannot report an upload's progress. */
export function uploadFile(
  file: File,
  onProgress: (fraction: number) => void,
): Promise<{ id: string } | { message: string }> {
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    request.open("POST", `/upload?name=${encodeURIComponent(file.name.toWellFormed())}`);
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) => onProgress(loaded / total);
    request.onloadend = () => {
      const answer = request.response as ({ id: string } & Partial<Answer>) | null;
      resolve(answer?.id ? { id: answer.id } : { message: answer?.problems?.[0]?.message ?? UNREACHABLE });
    };
    request.send(file);
  });
}
