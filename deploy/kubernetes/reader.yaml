# `kubectl cp` needs a running pod, and a finished head's is not. This one holds the results for an hour.

apiVersion: v1
kind: Pod
metadata:
  name: lvcluster-reader
spec:
  restartPolicy: Never
  terminationGracePeriodSeconds: 1
  automountServiceAccountToken: false
  securityContext: { runAsNonRoot: true, seccompProfile: { type: RuntimeDefault } }
  containers:
    - name: reader
      image: lvcluster
      imagePullPolicy: IfNotPresent
      command: [sleep, "3600"]
      securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
      volumeMounts:
        - { name: results, mountPath: /results, readOnly: true }
  volumes:
    - { name: results, persistentVolumeClaim: { claimName: lvcluster-results } }
