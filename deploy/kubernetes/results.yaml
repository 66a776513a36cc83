# Apart from the Jobs, so that deleting those keeps the results. `lvcluster plan` estimates the size.

apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: lvcluster-results
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests: { storage: 20Gi }
