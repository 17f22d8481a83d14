import { answerOracle } from "@/lib/doors/oracle/answer";

export {
  answerOracle as GET,
  answerOracle as POST,
  answerOracle as PUT,
  answerOracle as PATCH,
  answerOracle as DELETE,
};
