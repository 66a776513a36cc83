# A head and its workers as two Jobs. They need the Secret lvcluster-tls and the ConfigMap lvcluster-sweep,
# the claim in results.yaml, and the image of deploy/container under a name that your cluster can pull.

apiVersion: v1
kind: Service
metadata:
  name: lvcluster-head
spec:
  clusterIP: None
  selector: { app: lvcluster-head }
  ports:
    - port: 7400
---
apiVersion: batch/v1
kind: Job
metadata:
  name: lvcluster-head
spec:
  backoffLimit: 10
  # Evictions and stops in good order (3) are no failures, and no retry mends bad input (2).
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{ type: DisruptionTarget, status: "True" }]
      - action: Ignore
        onExitCodes: { operator: In, values: [3] }
      - action: FailJob
        onExitCodes: { operator: In, values: [2] }
  template:
    metadata:
      labels: { app: lvcluster-head }
    spec:
      restartPolicy: Never
      # A stop goes on for as long as checkpoints make progress.
      terminationGracePeriodSeconds: 1800
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, fsGroup: 1654, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: head
          image: lvcluster
          imagePullPolicy: IfNotPresent
          # [::] is every address of the pod, IPv4 too. With --standby, a replacement waits while the old pod still holds the folder.
          args: [run, /sweep/sweep.conf, --out, /results/sweep, --threads, "0", --listen, "[::]:7400", --advertise, "lvcluster-head:7400", --tls, /tls, --standby]
          env:
            # Without this Secret the journal is SQLite in the result folder.
            - name: LVCLUSTER_JOURNAL
              valueFrom: { secretKeyRef: { name: lvcluster-journal, key: connection, optional: true } }
          resources:
            requests: { cpu: "1", memory: 2Gi }
            limits: { memory: 2Gi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: sweep, mountPath: /sweep, readOnly: true }
            - { name: results, mountPath: /results }
            - { name: tls, mountPath: /tls, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: sweep, configMap: { name: lvcluster-sweep } }
        - { name: results, persistentVolumeClaim: { claimName: lvcluster-results } }
        - { name: tls, secret: { secretName: lvcluster-tls } }
        - { name: tmp, emptyDir: {} }
---
apiVersion: batch/v1
kind: Job
metadata:
  name: lvcluster-workers
spec:
  # With no count of completions, no pod is started once one has seen the sweep done.
  parallelism: 4
  backoffLimit: 40
  podFailurePolicy:
    rules:
      - action: Ignore
        onPodConditions: [{ type: DisruptionTarget, status: "True" }]
      - action: Ignore
        onExitCodes: { operator: In, values: [3] }
      - action: FailJob
        onExitCodes: { operator: In, values: [2] }
  template:
    metadata:
      labels: { app: lvcluster-worker }
    spec:
      restartPolicy: Never
      terminationGracePeriodSeconds: 1800
      automountServiceAccountToken: false
      securityContext: { runAsNonRoot: true, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: worker
          image: lvcluster
          imagePullPolicy: IfNotPresent
          args: [worker, --join, "lvcluster-head:7400", --tls, /tls]
          resources:
            # A worker sizes its threads and memory by the limits, and without them takes the whole node.
            limits: { cpu: "4", memory: 4Gi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: tls, mountPath: /tls, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tls, secret: { secretName: lvcluster-tls } }
        - { name: tmp, emptyDir: {} }
