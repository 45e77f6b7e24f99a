from exchange.models.requests import Answer, AnswerFile, DataRequest, RequestLink

__all__ = ["Answer", "AnswerFile", "DataRequest", "RequestLink"]
