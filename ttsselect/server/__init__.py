"""Speech for other programs: HTTP in the shape of OpenAI's API, a web page, and Wyoming."""
