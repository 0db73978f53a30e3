#!/bin/sh
# A start for a job script of your own; hunch-slurm does all this, and requeues at a time limit too.
# One experiment as a Slurm job array, then a merge that says if any task has not finished:
#
#   job=$(sbatch --parsable sweep.sbatch SCRIPT DIR [OPTION]...)
#   sbatch --dependency=afterany:$job --wrap 'hunch merge DIR'
#
# A task that is killed or runs out of time loses a second or two of work. Submit the same line
# again to finish it. DIR must be on a file system that all nodes share.
#SBATCH --job-name=hunch
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --time=01:00:00
#SBATCH --requeue

script=$1 folder=$2
shift 2
exec hunch run "$script" --out "$folder" --shard auto --resume -j "${SLURM_CPUS_PER_TASK:-1}" "$@"
