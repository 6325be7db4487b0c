repo:
  namespace: bluecap
  api: v2.0
